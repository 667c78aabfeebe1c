// What libxml2 knows of the elements of HTML 4.

function setOf(names: string): Set<string> {
  return new Set(names.trim().split(/\s+/));
}

const HEADINGS = 'h1 h2 h3 h4 h5 h6';

export const VOID_ELEMENTS = setOf('area base basefont br col embed frame hr img input isindex link meta param');
export const HEAD_ELEMENTS = setOf('script style meta link title base');
export const FRAME_ELEMENTS = setOf('noframes frame frameset');
/** Their text has no references. */
export const RAW_TEXT_ELEMENTS = setOf('script style xmp iframe noembed noframes plaintext');
/** It is an error to leave one of these open. */
export const FORMATTING_ELEMENTS = setOf('b big center em font i s small strike strong u');

/** Formatted output has line breaks around these. */
export const BLOCK_ELEMENTS = setOf(`address area base blockquote body caption center col colgroup dd dir div dl dt
  fieldset form frame frameset ${HEADINGS} head hr html isindex legend li link menu meta noframes noscript ol optgroup
  option p param pre style table tbody td tfoot th thead title tr ul`);

export const BOOLEAN_ATTRIBUTES = setOf(
  'checked compact declare defer disabled ismap multiple nohref noresize noshade nowrap readonly selected',
);

/** The open elements on the left are closed by any of the start tags on the right. */
const CLOSERS = {
  a: 'a fieldset table td th',
  address: 'dd dl dt form li ul',
  'b i': 'center p td th',
  u: 'p td th',
  'big s small strike tt': 'p',
  'caption col': 'col colgroup tbody tfoot thead tr',
  colgroup: 'colgroup tbody tfoot thead tr',
  dd: 'dt',
  'dir menu': 'dd dl dt form ul',
  dl: 'form li',
  dt: 'dd dl',
  font: 'center td th',
  'form hr ol': 'form',
  [HEADINGS]: 'fieldset form li p table',
  head: `a abbr acronym address b bdo big blockquote body br center cite code dd dfn dir div dl dt em fieldset font form
    frameset ${HEADINGS} hr i iframe img kbd li listing map menu ol p pre q s samp small span strike strong sub sup
    table tt u ul var xmp`,
  legend: 'fieldset',
  li: 'li',
  'listing pre': 'dd dl dt fieldset form li table ul',
  option: 'optgroup option',
  p: `address blockquote body caption center col colgroup dd dir div dl dt fieldset form frameset ${HEADINGS} head hr li
    listing menu ol p pre table tbody td tfoot th title tr ul xmp`,
  span: 'td th',
  'tbody thead': 'tbody tfoot',
  'td th': 'tbody td tfoot th tr',
  tfoot: 'tbody',
  tr: 'tbody tfoot tr',
  ul: 'address form menu pre',
};

const closers = new Map(
  Object.entries(CLOSERS).flatMap(([open, starts]) =>
    Array.from(setOf(open), (name) => [name, setOf(starts)] as const),
  ),
);

export function isClosedBy(open: string, start: string): boolean {
  return closers.get(open)?.has(start) ?? false;
}

const STRENGTHS = ['div', 'td th', 'tr', 'thead tbody tfoot', 'table', 'head body', 'html'].map(setOf);

/** An end tag does not close an open element that is stronger than its own. */
export function strengthOf(name: string): number {
  return STRENGTHS.findIndex((names) => names.has(name));
}
