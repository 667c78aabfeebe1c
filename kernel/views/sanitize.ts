// A report's HTML may come from a stranger's notebook. What is left of it runs nothing and fetches nothing.
import createPurifier from 'dompurify';

const TAGS = 'div span p pre code b i em strong br ul ol li table thead tbody tr th td details summary img';
const ATTRIBUTES = 'class style title colspan rowspan open alt src';
/** All that could name a file, also through an escape, or leave its place on the page. */
const UNSAFE_STYLE = /[\\@]|url|image|position/i;

const purifier = createPurifier();
purifier.addHook('uponSanitizeAttribute', (_element, attribute) => {
  if (attribute.attrName === 'style') attribute.keepAttr = !UNSAFE_STYLE.test(attribute.attrValue);
  if (attribute.attrName === 'src') attribute.keepAttr = attribute.attrValue.startsWith('data:image/');
});

export function sanitize(markup: string): DocumentFragment | null {
  return purifier.sanitize(markup, {
    ALLOWED_TAGS: TAGS.split(' '),
    ALLOWED_ATTR: ATTRIBUTES.split(' '),
    ALLOW_DATA_ATTR: false,
    RETURN_DOM_FRAGMENT: true,
  });
}
