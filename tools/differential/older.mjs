// The grammar and the prelude are written for PHP 8.5. This makes them fit for an older version.

const TOO_NEW_FOR_8_2 = /clone\(|\|>|\(void\)|gc_status|Hooked|Pauser|static \$\w+ = new .*<(?!name)/;
const TOO_NEW = {
  8.5: /(?!)/,
  8.2: TOO_NEW_FOR_8_2,
  7.4: new RegExp(
    `${TOO_NEW_FOR_8_2.source}|Fiber|<thread>|WeakMap|\\$m\\b|match \\(|` +
      `\\(\\.\\.\\.\\)|second: |\\?\\? throw|static \\$\\w+ = new`,
  ),
};

export function suits(template, version) {
  return !TOO_NEW[version].test(template);
}

function withoutPromotion(constructor, parameters) {
  const promoted = [...parameters.matchAll(/(?:public|private) [^$]*\$(\w+)/g)];
  const declarations = promoted.map(([declaration]) => `${declaration}; `).join('');
  const assignments = promoted.map(([, name]) => ` $this->${name} = $${name};`).join('');
  return `${declarations}${constructor.replace(/(?:public|private) /g, '')}${assignments}`;
}

/** A template, or a paragraph of the prelude. */
export function translated(text, version) {
  if (version === '8.5') return text;
  const parenthesized = text.replace(/(?:new \w+\([^()]*\)|<fresh>)(?=->|\[)/g, '($&)');
  if (version === '8.2') return parenthesized;
  return parenthesized
    .replace(/readonly mixed |: mixed/g, '')
    .replace(/function __construct\(([^)]*)\) \{/g, withoutPromotion)
    .replace(/catch \((\w+)\)/g, 'catch ($1 $ignored)')
    .replaceAll('?->', '->')
    .replace('[...<array>,', '[...array_values(<array>),');
}
