import { arrayOf, recordOf } from '../../../heap/elements.ts';
import { warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { escapeBytes } from '../../../runtime/errors/throwable.ts';
import {
  accessOf,
  describeUnsupported,
  INI_ALL,
  INI_PERDIR,
  INI_SYSTEM,
  INI_USER,
  iniBool,
  iniSettings,
  iniString,
  setIni,
  startupIni,
} from '../../../runtime/ini.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../../runtime/natives/string-results.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { parseBigInt, wrapInt } from '../../../values/numbers.ts';
import { isString } from '../../../values/strings.ts';
import { type Int, isCounted, type Value } from '../../../values/value.ts';
import { isExtensionLoaded } from '../../core/extensions.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { admitsMemoryLimit } from '../variables/memory.ts';

const STANDARD_SETTING = new RegExp(
  String.raw`^(?:assert\.|auto_detect_line_endings|session\.trans_sid_|url_rewriter\.|` +
    'user_agent|from$|default_socket_timeout|unserialize_max_depth)',
);
const QUANTITY_SETTING =
  /^(?:memory_limit|default_socket_timeout|pcre\.\w+_limit|unserialize_max_depth|fiber\.stack_size|zend\.assertions)$/;
const QUANTITY = /^([+-]?)(0x(?!0x)[\da-f]+|0o(?!0o)[0-7]+|0b(?!0b)[01]+|0(?![xob])[0-7]*|[1-9]\d*)\s*(.*)$/is;

builtinConstants({ INI_USER, INI_PERDIR, INI_SYSTEM, INI_ALL });

function startupValue(name: string): string | null {
  return startupIni().accepted.get(name) ?? iniSettings.get(name)!.default;
}

function isChangeable(name: string): boolean {
  return iniSettings.has(name) && (accessOf(name) & INI_USER) !== 0;
}

builtin('ini_get(string $option): string|false', (name) => iniSettings.has(name) && iniString(name), {
  result: asReturned,
});

builtin(
  'ini_set(string $option, @string|int|float|bool|null $value): string|false',
  (name, value) => {
    if (isCounted(value) && !isString(value)) throw argumentTypeError(2, 'must be of type string|int|float|bool|null');
    const [previous, text] = [iniString(name), toStr(value)];
    const quantity = QUANTITY_SETTING.test(name) ? parseQuantity(text, `Invalid "${name}" setting. `) : 0;
    if (name === 'memory_limit' && !admitsMemoryLimit(Number(quantity))) return false;
    if (!isChangeable(name)) return false;
    const refusal = describeUnsupported(name, text);
    if (refusal !== null) warnInFunction(refusal);
    return setIni(name, text) && previous;
  },
  { aliases: ['ini_alter'] },
);

builtin('ini_restore(string $option): void', (name) => {
  if (!isChangeable(name) || !request.ini.has(name)) return;
  const value = startupValue(name);
  if (setIni(name, value ?? '') && value === null) request.ini.delete(name);
});

function extensionOfSetting(name: string): string {
  if (STANDARD_SETTING.test(name)) return 'standard';
  const prefix = name.split('.')[0];
  return name.includes('.') && isExtensionLoaded(prefix) ? prefix : 'core';
}

function describeSetting(name: string, details: boolean): Value {
  const current = request.ini.get(name) ?? startupValue(name);
  if (!details) return current;
  return recordOf({ global_value: startupValue(name), local_value: current, access: accessOf(name) });
}

builtin('ini_get_all(?string $extension = null, bool $details = true): array|false', (extension, details) => {
  if (extension !== null && (extension !== lowerCase(extension) || !isExtensionLoaded(extension))) {
    warnInFunction(`Extension "${extension}" cannot be found`);
    return false;
  }
  const names = [...iniSettings.keys()].filter(
    (name) => (extension ?? 'core') === 'core' || extensionOfSetting(name) === extension,
  );
  return arrayOf(names.sort().map((name) => [name, describeSetting(name, details)]));
});

builtin('get_cfg_var(string $option): array|string|false', (name) => startupIni().given.get(name) ?? false);
builtin('php_ini_loaded_file(): string|false', () => false);
builtin('php_ini_scanned_files(): string|false', () => false);

function parseQuantity(text: string, context = ''): Int {
  const complain = (problem: string): void =>
    warn(`${context}Invalid quantity "${escapeBytes(text)}"${problem} for backwards compatibility`);
  const trimmed = text.replace(/^[ \t-\r]+|(?<![ \t-\r])[ \t-\r]+$/g, '');
  const [, sign, digits, suffix] = QUANTITY.exec(trimmed) ?? [];
  const prefix = /^[+-]?(0[^\dkmgxob])/i.exec(trimmed)?.[1];
  if (prefix !== undefined) {
    warn(`${context}Invalid prefix "${prefix}", interpreting as "0" for backwards compatibility`);
  } else if (/^[+-]?0[xob](?:$|[ \t-\r+-]|0[xob])/i.test(trimmed)) {
    complain(': no digits after base prefix, interpreting as "0"');
  } else if (digits === undefined && trimmed !== '') complain(': no valid leading digits, interpreting as "0"');
  if (digits === undefined || prefix !== undefined) return 0;
  const power = suffix === '' ? 0 : 'kmg'.indexOf(lowerCase(suffix.at(-1)!)) + 1;
  const read = trimmed.slice(0, trimmed.length - suffix.length);
  if (suffix !== '' && power === 0) {
    complain(`: unknown multiplier "${escapeBytes(suffix.at(-1)!)}", interpreting as "${read}"`);
  } else if (suffix.length > 1) complain(`, interpreting as "${read}${suffix.at(-1)}"`);
  const value = parseBigInt(digits.replace(/^0(?=\d)/, '0o')) * 1024n ** BigInt(power) * (sign === '-' ? -1n : 1n);
  if (BigInt.asIntN(64, value) !== value) complain(': value is out of range, using overflow result');
  return wrapInt(value);
}

builtin('ini_parse_quantity(string $shorthand): int', (text) => parseQuantity(text));

builtin('ignore_user_abort(?bool $enable = null): int', (enable) => {
  const previous = Number(iniBool('ignore_user_abort'));
  if (enable !== null) setIni('ignore_user_abort', enable ? '1' : '0');
  return previous;
});
