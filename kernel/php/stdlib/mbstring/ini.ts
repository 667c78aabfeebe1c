// The settings that choose an encoding, and the others of mbstring and iconv.
import { deprecatedInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { declareIni, INI_PERDIR, INI_SYSTEM, type IniSetting, iniString, parseIniBool } from '../../runtime/ini.ts';
import { mapPaced } from '../../values/pacing.ts';
import { splitBytes } from '../../values/scanning.ts';
import { isHeaderText } from '../standard/system/settings.ts';
import { findEncoding, UTF8 } from './encodings.ts';
import { isCodePoint, settings } from './settings.ts';

const LANGUAGES: [RegExp, string][] = [
  [/^neutral$/i, 'neutral'],
  [/^uni(?:versal)?$/i, 'uni'],
  [/^en(?:glish)?$/i, 'English'],
];

/** mbstring follows PHP's own settings until it is given an encoding of its own. */
function followEncoding(name: string): true {
  if (settings().isEncodingChosen) return true;
  const encoding = findEncoding(name || UTF8.name);
  if (encoding === null) warnInFunction(`Unknown encoding "${name}" in ini setting`);
  settings().encoding = (encoding ?? UTF8).name;
  return true;
}

function outdated(name: string, initial: string | null, onChange = (_value: string): boolean => true): IniSetting {
  return {
    default: initial,
    onChange(value): boolean {
      if (value !== '') deprecatedInFunction(`Use of ${name} is deprecated`);
      return onChange(value);
    },
  };
}

function chooseEncoding(name: string): boolean {
  settings().isEncodingChosen = false;
  followEncoding(name || iniString('internal_encoding') || iniString('default_charset'));
  settings().isEncodingChosen = name !== '';
  return true;
}

function detectOrderOf(list: string): (string | undefined)[] {
  const names = mapPaced(splitBytes(list || 'auto', ','), (name) => name.trim());
  return mapPaced(names, (name) => (/^auto$/i.test(name) ? ['ASCII', UTF8.name] : findEncoding(name)?.name)).flat();
}

declareIni({
  default_charset: {
    default: UTF8.name,
    onChange: (value) => isHeaderText(value) && followEncoding(iniString('internal_encoding') || value),
  },
  internal_encoding: { default: null, onChange: (value) => followEncoding(value || iniString('default_charset')) },
  'iconv.input_encoding': outdated('iconv.input_encoding', ''),
  'iconv.internal_encoding': outdated('iconv.internal_encoding', ''),
  'iconv.output_encoding': outdated('iconv.output_encoding', ''),
  'mbstring.http_input': outdated('mbstring.http_input', null),
  'mbstring.http_output': outdated('mbstring.http_output', null),
  'mbstring.internal_encoding': outdated('mbstring.internal_encoding', null, chooseEncoding),
  'mbstring.detect_order': {
    default: null,
    isUnsupported: (list) => detectOrderOf(list).includes(undefined),
    onChange(list): boolean {
      settings().detectOrder = detectOrderOf(list) as string[];
      return true;
    },
  },
  'mbstring.language': {
    default: 'neutral',
    isUnsupported: (name) => !LANGUAGES.some(([pattern]) => pattern.test(name)),
    onChange(name): boolean {
      settings().language = LANGUAGES.find(([pattern]) => pattern.test(name))![1];
      return true;
    },
  },
  'mbstring.substitute_character': {
    default: null,
    onChange(value): boolean {
      if (/^(?:none|long|entity)$/i.test(value)) settings().substitute = value.toLowerCase();
      else settings().substitute = value !== '' && isCodePoint(Number(value)) ? Number(value) : 0x3f;
      return true;
    },
  },
  'mbstring.encoding_translation': { default: '0', access: INI_SYSTEM | INI_PERDIR, isUnsupported: parseIniBool },
  'mbstring.strict_detection': { default: '0', isUnsupported: parseIniBool },
  // These are for functions that dtor lacks.
  'mbstring.http_output_conv_mimetypes': '^(text/|application/xhtml\\+xml)',
  'mbstring.regex_retry_limit': '1000000',
  'mbstring.regex_stack_limit': '100000',
});
