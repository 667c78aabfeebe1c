// Turns signatures into cases: one for each parameter that takes a string or an array, and each shape of that type.
import { instanceOf, ordinaryArgument } from './arguments.mjs';
import { SHAPES } from './shapes.mjs';
import { SPECIAL_CASES } from './special-cases.mjs';

/** These end the request, as they should. */
const ENDS_REQUEST = /^(?:exit|die)$/;
/** A parameter that takes anything mostly just stores it, so it gets fewer strings. */
const FOR_ANY_TYPE = ['escapes', 'digits', 'list', 'keyed', 'shared', 'texts'];

/** These take text to work on, and get every string. The others take a name of some kind, and get just one. */
const TAKES_TEXT =
  /string|^str$|haystack|needle|subject|^data$|text|format|json|code|characters|num$|url|pattern|search|replace|^from$/;

function takes({ name, types, isByReference, isOptional }, shape) {
  // An optional reference is where a result goes.
  if (isByReference && isOptional) return false;
  if (types[0] === '' || types[0] === 'mixed') return FOR_ANY_TYPE.includes(shape);
  if (!types.includes(SHAPES[shape].type)) return false;
  return SHAPES[shape].type === 'array' || TAKES_TEXT.test(name) !== (shape === 'name');
}

function calleeOf({ owner, name, isStatic }) {
  if (owner === undefined) return name;
  if (name === '__construct') return `new ${owner}`;
  return isStatic ? `${owner}::${name}` : `(${instanceOf(owner)})->${name}`;
}

function callWith(signature, hugeOnes) {
  const last = signature.parameters.indexOf(hugeOnes.at(-1));
  const passed = signature.parameters.flatMap((parameter, index) => {
    const isHuge = hugeOnes.includes(parameter);
    const comesBeforeRest = index < last && hugeOnes.at(-1).isVariadic;
    if (!isHuge && parameter.isOptional && !comesBeforeRest && parameter.name !== 'rest') return [];
    const label = parameter.isOptional && !parameter.isVariadic && !comesBeforeRest ? `${parameter.name}: ` : '';
    if (isHuge) return [`${label}$huge`];
    return [{ label, parameter, value: ordinaryArgument(signature.name, parameter) }];
  });
  const references = passed.filter((each) => each.parameter?.isByReference);
  const texts = passed.map((each) => (references.includes(each) ? `$${each.parameter.name}` : (each.value ?? each)));
  const setUp = references.map(({ parameter, value }) => `$${parameter.name} = ${value}; `).join('');
  return `${setUp}${calleeOf(signature)}(${texts.join(', ')});`;
}

function callsOf(signature, shape) {
  const takers = signature.parameters.filter((parameter) => takes(parameter, shape));
  const together = takers.filter(({ isOptional, isVariadic }) => !isOptional || isVariadic);
  return [...takers.map((taker) => [taker]), ...(together.length > 1 ? [together] : [])].map((ones) =>
    callWith(signature, ones),
  );
}

/** In the order of their shapes, as those are costly to make. */
export function casesFor(signatures) {
  const callable = signatures.filter(({ name }) => !ENDS_REQUEST.test(name));
  return Object.keys(SHAPES).flatMap((shape) =>
    [...callable.flatMap((signature) => callsOf(signature, shape)), ...SPECIAL_CASES[shape]].map((code) => ({
      shape,
      code,
    })),
  );
}
