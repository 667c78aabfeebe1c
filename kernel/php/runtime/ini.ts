import { request, requestState } from './request.ts';

// Who may change a setting: ini_set(), a folder's configuration, php.ini. `-d` may change any.
export const INI_USER = 1;
export const INI_PERDIR = 2;
export const INI_SYSTEM = 4;
export const INI_ALL = 7;

export interface IniSetting {
  default: string | null;
  /** INI_ALL if left out. */
  access?: number;
  /** Whether PHP would do something for this value that dtor cannot. It is then refused, and never ignored. */
  isUnsupported?(value: string): boolean;
  /** For a value from `-d`, just before the script runs. */
  onStart?: (value: string) => void;
  /** Sees each new value first, and refuses it by returning false. */
  onChange?(value: string): boolean;
}

export const iniSettings = new Map<string, IniSetting>();

export function declareIni(settings: Record<string, string | null | IniSetting>): void {
  for (const [name, setting] of Object.entries(settings)) {
    iniSettings.set(name, typeof setting === 'object' && setting !== null ? setting : { default: setting });
  }
}

/** The settings that `-d` gave, and those of them that were accepted. ini_restore() goes back to the latter. */
export const startupIni = requestState(() => ({
  given: new Map<string, string>(),
  accepted: new Map<string, string>(),
}));

export function accessOf(name: string): number {
  return iniSettings.get(name)!.access ?? INI_ALL;
}

/** Why dtor refuses the value, or null if it does not. */
export function describeUnsupported(name: string, value: string): string | null {
  return iniSettings.get(name)?.isUnsupported?.(value) ? `dtor does not support ${name}=${value}` : null;
}

/** Whether a setting that changes now comes from `-d` rather than from PHP code. */
export function isStartingUp(): boolean {
  return request.phase === 'startup';
}

/** False if the setting is unknown or refuses the value. */
export function setIni(name: string, value: string): boolean {
  const setting = iniSettings.get(name);
  if (setting === undefined || setting.isUnsupported?.(value) || setting.onChange?.(value) === false) return false;
  request.ini.set(name, value);
  return true;
}

export function iniString(name: string): string {
  return request.ini.get(name) ?? iniSettings.get(name)?.default ?? '';
}

/** Caches each setting's last parsed number, since some are read for every float that is printed or every match. */
const lastNumbers = new Map<string, { text: string | undefined; value: number }>();

export function parseIniInt(text: string): number {
  return (Number.parseInt(text, 10) || 0) * 1024 ** ('kmg'.indexOf(text.at(-1)?.toLowerCase() ?? ' ') + 1);
}

/** Understands the suffixes K, M and G. */
export function iniInt(name: string): number {
  const text = request.ini.get(name);
  let last = lastNumbers.get(name);
  if (last === undefined || last.text !== text) {
    lastNumbers.set(name, (last = { text, value: parseIniInt(iniString(name)) }));
  }
  return last.value;
}

export function parseIniBool(text: string): boolean {
  if (text === '0' || text === '1') return text === '1';
  return /^(?:on|yes|true)$/i.test(text) || (Number.parseInt(text, 10) || 0) !== 0;
}

export function iniBool(name: string): boolean {
  return parseIniBool(iniString(name));
}
