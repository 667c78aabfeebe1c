// What ReflectionExtension prints.
import type { PhpClass } from '../../runtime/classes/class.ts';
import { accessOf, INI_ALL, iniSettings, iniString } from '../../runtime/ini.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { findConstant, findFunction } from '../../runtime/symbols/lookup.ts';
import { phpVersion } from '../core/constants.ts';
import { EXTENSIONS, namesOf } from '../core/extensions.ts';
import { classText } from './class-text.ts';
import { constantText } from './constant.ts';
import { functionText } from './function-text.ts';

const INDENT = '    ';

export const DEPENDENCIES: Partial<Record<string, Record<string, string>>> = {
  mbstring: { pcre: 'Required' },
  PDO: { spl: 'Required' },
  pdo_sqlite: { pdo: 'Required' },
  SPL: { json: 'Required' },
  session: { spl: 'Optional' },
  standard: { uri: 'Required', session: 'Optional' },
};

const SUPPORT: Partial<Record<string, string>> = {
  ctype: 'ctype functions',
  json: 'json support',
  tokenizer: 'Tokenizer Support',
  Reflection: 'Reflection',
  SPL: 'SPL support',
};

function section(title: string, entries: string[], separator = ''): string {
  return entries.length === 0 ? '' : `\n  - ${title} {\n${entries.join(separator)}  }\n`;
}

function accessText(access: number): string {
  return access === INI_ALL ? 'ALL' : ['USER', 'PERDIR', 'SYSTEM'].filter((_, bit) => access & (1 << bit)).join(',');
}

function settingText(name: string): string {
  const { default: initial } = iniSettings.get(name)!;
  const change = iniString(name) === (initial ?? '') ? '' : `      Default = '${initial ?? ''}'\n`;
  const heading = `${INDENT}Entry [ ${name} <${accessText(accessOf(name))}> ]\n`;
  return `${heading}      Current = '${iniString(name)}'\n${change}${INDENT}}\n`;
}

export function extensionText(name: string, settings: string[], classes: PhpClass[]): string {
  const constants = namesOf(name, 'constant');
  return [
    `Extension [ <persistent> extension #${EXTENSIONS.indexOf(name)} ${name} version ${phpVersion()} ] {\n`,
    section(
      'Dependencies',
      Object.entries(DEPENDENCIES[name] ?? {}).map(([other, kind]) => `${INDENT}Dependency [ ${other} (${kind}) ]\n`),
    ),
    section('INI', settings.map(settingText)),
    section(
      `Constants [${constants.length}]`,
      constants.map((constant) => INDENT + constantText(findConstant(constant)!)),
    ),
    section(
      'Functions',
      namesOf(name, 'function').map((fn) => functionText(findFunction(fn)!, null, INDENT)),
    ),
    section(
      `Classes [${classes.length}]`,
      classes.map((cls) => classText(cls, null).replace(/^(?=.)/gm, INDENT)),
      '\n',
    ),
    '}\n',
  ].join('');
}

/** Its part of phpinfo(). Most extensions describe the C libraries that they were built with. */
export function extensionInfo(name: string, classes: PhpClass[]): string {
  if (SUPPORT[name] === undefined) throw lacks(`the phpinfo() table of the ${name} extension`);
  const listed = (kind: PhpClass['kind']): string =>
    classes
      .filter((cls) => cls.kind === kind)
      .map((cls) => cls.name)
      .toSorted()
      .join(', ');
  const details = name === 'SPL' ? `Interfaces => ${listed('interface')}\nClasses => ${listed('class')}\n` : '';
  return `\n${name}\n\n${SUPPORT[name]} => enabled\n${details}`;
}
