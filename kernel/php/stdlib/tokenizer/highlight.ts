// Source code in colour, and without its comments.
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { declareIni, iniString } from '../../runtime/ini.ts';
import { echo } from '../../runtime/output.ts';
import { replaceEachByte } from '../../values/bytes.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { builtin } from '../declare.ts';
import { checkedPath, withStream } from '../standard/streams/opening.ts';
import { STREAM_FOR_INCLUDE, STREAM_USE_PATH } from '../standard/streams/wrapper.ts';
import { T } from './names.ts';
import { scan } from './scan.ts';

const ESCAPES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '\t': '    ' };
const DOUBLE_QUOTE = 34;

declareIni({
  'highlight.comment': '#FF8000',
  'highlight.default': '#0000BB',
  'highlight.html': '#000000',
  'highlight.keyword': '#007700',
  'highlight.string': '#DD0000',
});

function styleOf(id: number): string {
  if (id === T.INLINE_HTML) return 'html';
  if (id === T.COMMENT || id === T.DOC_COMMENT) return 'comment';
  if (id === DOUBLE_QUOTE || id === T.ENCAPSED_AND_WHITESPACE || id === T.CONSTANT_ENCAPSED_STRING) return 'string';
  const isTag = id >= T.OPEN_TAG && id <= T.CLOSE_TAG;
  return isTag || (id >= T.LNUMBER && id <= T.NUM_STRING) || (id >= T.LINE && id <= T.NS_C) ? 'default' : 'keyword';
}

function highlight(source: string, returns: boolean): string | true {
  const colour = (style: string): string => `style="color: ${iniString(`highlight.${style}`)}"`;
  const html = new TextBuilder();
  html.add(`<pre><code ${colour('html')}>`);
  let current = 'html';
  const changeTo = (style: string): void => {
    if (style === current) return;
    html.add(`${current === 'html' ? '' : '</span>'}${style === 'html' ? '' : `<span ${colour(style)}>`}`);
    current = style;
  };
  for (const { id, text } of scan(source)) {
    if (id !== T.WHITESPACE) changeTo(styleOf(id));
    html.add(replaceEachByte(text, /[<>&\t]/g, (byte) => ESCAPES[byte]));
  }
  changeTo('html');
  html.add('</code></pre>');
  if (!returns) echo(html.text());
  return !returns || html.text();
}

function readSource(url: string): string | false {
  return withStream(checkedPath(url), 'rb', { options: STREAM_USE_PATH | STREAM_FOR_INCLUDE }, (stream) =>
    stream.readToEnd(),
  );
}

builtin('highlight_string(string $string, bool $return = false): string|true', highlight);

builtin(
  'highlight_file(string $filename, bool $return = false): string|bool',
  (url, returns) => {
    const source = readSource(url);
    if (source === false) warnInFunction(`Failed opening '${url}' for highlighting`);
    return source !== false && highlight(source, returns);
  },
  { aliases: ['show_source'] },
);

builtin('php_strip_whitespace(string $filename): string', (url) => {
  const stripped = new TextBuilder();
  let followsSpace = false;
  let followsHeredoc = false;
  for (const { id, text } of scan(readSource(url) || '')) {
    if (followsHeredoc) stripped.add(id === T.WHITESPACE ? '\n' : `${text}\n`);
    else if (id === T.COMMENT || id === T.DOC_COMMENT) continue;
    else stripped.add(id !== T.WHITESPACE ? text : followsSpace ? '' : ' ');
    followsSpace = followsHeredoc || id === T.WHITESPACE;
    followsHeredoc = id === T.END_HEREDOC;
  }
  return stripped.text();
});
