/** What follows `-d`. A name alone turns the setting on. */
export function splitSetting(text: string): [name: string, value: string] {
  const split = text.indexOf('=');
  return split < 0 ? [text, '1'] : [text.slice(0, split), text.slice(split + 1)];
}
