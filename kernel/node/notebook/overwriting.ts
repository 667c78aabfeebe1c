export const OVERWRITES = /[\r\b]/;

/** A stream's text as JupyterLab shows and saves it. Mirrors `processText` of @jupyterlab/outputarea. */
export function applyOverwrites(text: string): string {
  return OVERWRITES.test(text) ? text.split('\n').map(overwriteLine).join('\n') : text;
}

function overwriteLine(line: string): string {
  const shown: string[] = [];
  let cursor = 0;
  for (const unit of line.split('')) {
    if (unit === '\r') cursor = 0;
    else if (unit !== '\b') shown[cursor++] = unit;
    // Unlike a terminal, Lab deletes the character before the cursor, and the one under it too.
    else if (cursor > 0) shown.splice(--cursor, 2);
  }
  return shown.join('');
}
