// The grammar and the prelude are written for PHP 8.5. This makes them fit for an older version.

/** What each version brought, as it stands in a template. */
const BROUGHT = {
  '8.0': /WeakMap|\$m\b|match \(|second: |\?\? throw/,
  8.1: /Fiber|<thread>|\(\.\.\.\)|static \$\w+ = new/,
  8.3: /static \$\w+ = new .*<(?!name)/,
  8.4: /Hooked|Pauser/,
  8.5: /clone\(|\|>|\(void\)/,
};
/** The only real 8.3 and 8.4 that the tools can fetch are WebAssembly builds, which cannot start a fiber. */
const FIBERS = /Fiber|<thread>|Pauser/;

export function suits(template, version) {
  if ((version === '8.3' || version === '8.4') && FIBERS.test(template)) return false;
  return Object.entries(BROUGHT).every(([since, pattern]) => since <= version || !pattern.test(template));
}

function withoutPromotion(constructor, parameters) {
  const promoted = [...parameters.matchAll(/(?:public|private) [^$]*\$(\w+)/g)];
  const declarations = promoted.map(([declaration]) => `${declaration}; `).join('');
  const assignments = promoted.map(([, name]) => ` $this->${name} = $${name};`).join('');
  return `${declarations}${constructor.replace(/(?:public|private) /g, '')}${assignments}`;
}

/** A template, or a paragraph of the prelude. */
export function translated(text, version) {
  if (version >= '8.4') return text;
  const parenthesized = text.replace(/(?:new \w+\([^()]*\)|<fresh>)(?=->|\[)/g, '($&)');
  if (version >= '8.1') return parenthesized;
  const mutable = parenthesized.replace(/readonly mixed /g, '').replace('[...<array>,', '[...array_values(<array>),');
  if (version === '8.0') return mutable;
  return mutable
    .replace(/: mixed/g, '')
    .replace(/function __construct\(([^)]*)\) \{/g, withoutPromotion)
    .replace(/catch \((\w+)\)/g, 'catch ($1 $ignored)')
    .replaceAll('?->', '->');
}
