// A notebook's Markdown, HTML and PHP, as HTML that runs nothing.
import hljs from 'highlight.js/lib/core';
import php from 'highlight.js/lib/languages/php';
import MarkdownIt from 'markdown-it';
import sanitizeHtml from 'sanitize-html';
import { escapeMarkup } from '../../render/escape.ts';

const MAGIC_LINE = /^([ \t]*%%?[a-zA-Z].*)$/m;
const TEXT_CELL = /^\s*%%(?:html|markdown)\b/;
/** Highlighting is slow on some long texts, and nobody reads them for their colours. */
const LONGEST_HIGHLIGHTED = 50_000;
/** All that could name a file, also through an escape, or leave its place on the page. */
const UNSAFE_STYLE = /[\\@]|url|image|position|expression/i;

hljs.registerLanguage('php', php);

export function highlight(code: string): string {
  if (code.length > LONGEST_HIGHLIGHTED || TEXT_CELL.test(code)) return escapeMarkup(code);
  const asPhp = (text: string): string => hljs.highlight(text, { language: 'php', ignoreIllegals: true }).value;
  const asMagic = (text: string): string => `<span class="magic">${escapeMarkup(text)}</span>`;
  return code
    .split(MAGIC_LINE)
    .map((part, position) => (position % 2 === 0 ? asPhp(part) : asMagic(part)))
    .join('');
}

/** Its result is not safe. It leaves every link to the sanitizer. */
export const markdown = new MarkdownIt({
  html: true,
  linkify: true,
  highlight: (code, language) => (language.toLowerCase() === 'php' ? highlight(code) : ''),
});
markdown.validateLink = (): boolean => true;
// Otherwise a file's name, such as README.md, would pass for an address.
markdown.linkify.set({ fuzzyLink: false });

function withSafeStyle({ style = '', ...attributes }: sanitizeHtml.Attributes): sanitizeHtml.Attributes {
  return style === '' || UNSAFE_STYLE.test(style) ? attributes : { ...attributes, style };
}

/** `imageAt` gives the address that an image is to have. Without one, it becomes a link. */
export function sanitize(html: string, imageAt: (source: string) => string | null): string {
  return sanitizeHtml(html, {
    allowedTags: [...sanitizeHtml.defaults.allowedTags, 'img', 'details', 'summary', 'del', 'ins'],
    allowedAttributes: {
      '*': ['class', 'style', 'title', 'align', 'colspan', 'rowspan', 'start', 'open', 'lang', 'dir'],
      a: ['href', 'name'],
      img: ['src', 'alt', 'width', 'height'],
      ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, ['id']])),
    },
    allowedSchemes: ['http', 'https', 'mailto'],
    allowedSchemesByTag: { img: ['http', 'https', 'data'] },
    parseStyleAttributes: false,
    transformTags: {
      '*': (tagName, attributes) => ({ tagName, attribs: withSafeStyle(attributes) }),
      img(tagName, { src = '', ...attributes }): sanitizeHtml.Tag {
        const found = imageAt(src);
        if (found !== null) return { tagName, attribs: { ...attributes, src: found } };
        return { tagName: 'a', attribs: { href: src }, text: `[image${attributes.alt ? `: ${attributes.alt}` : ''}]` };
      },
    },
  });
}

/** The same HTML, spelled as `sanitize` spells it. */
export function respelled(html: string): string {
  return sanitizeHtml(html, {
    allowedTags: false,
    allowedAttributes: false,
    allowedSchemesAppliedToAttributes: [],
    allowVulnerableTags: true,
    parseStyleAttributes: false,
    transformTags: {
      '*': (tagName, { style, ...attributes }) => ({ tagName, attribs: style ? { ...attributes, style } : attributes }),
      img: (tagName, { src, ...attributes }) => ({ tagName, attribs: { ...attributes, src } }),
    },
  });
}
