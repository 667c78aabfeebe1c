import { z } from 'zod';
import { added, count, flag, omitted, text } from './fields.ts';

const node = z
  .object({
    id: text.describe('What the edges call it. For an object, its handle: #3'),
    uid: added(text).describe('For an object or a resource, a name that no other has in the same request: #3.2'),
    label: text,
    refcount: count.nullable(),
    garbage: flag,
    kind: z.enum(['root', 'object', 'array', 'string', 'reference', 'resource', 'fold']),
    destructed: flag.optional(),
    inCycle: flag.optional(),
  })
  .meta({ id: 'node' });

const edge = z.object({ from: text, to: text, label: text, weak: flag }).meta({ id: 'edge' });

export const graph = z.object({ nodes: z.array(node), edges: z.array(edge), omitted }).meta({ id: 'graph' });
