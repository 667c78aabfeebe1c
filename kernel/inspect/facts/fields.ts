// The fields that the facts of several magics are made of.
// The views bundle some of these files. With `import { z }` they would get all of zod, and each of its languages.
import * as z from 'zod';

/** A field that stored facts may lack. It is optional in the schema, but the type makes the kernel send it. */
export function added<Field extends z.ZodType>(field: Field): Field {
  return field.optional() as z.ZodType as Field;
}

export const text = z.string();
export const texts = z.array(text);
export const flag = z.boolean();
export const count = z.int().nonnegative();
export const omitted = count.describe('How many more there were than are listed');
export const unwatched = count.describe('How many objects were beyond those that dtor can watch');
export const only = text.describe('The class that --only has limited it to');
export const version = text.describe('A version of PHP, such as 8.5');
export const shutdownPhase = z.enum([
  'shutdownFunctions',
  'globals',
  'remainingObjects',
  'outputBuffers',
  'session',
  'streams',
  'connections',
]);

export const size = {
  bytes: count.optional().describe('What it adds to memory_get_usage(), without the values that it holds'),
  elements: count.optional().describe('Only for an array'),
  capacity: count.optional().describe('How many elements its table has room for'),
};
