import { request, requestState } from './request.ts';

export interface IniSetting {
  default: string | null;
  /** False for a setting that only `-d` can change. */
  changeable?: boolean;
  /** Sees each new value first, and refuses it by returning false. */
  onChange?(value: string): boolean;
}

export const iniSettings = new Map<string, IniSetting>();

export function declareIni(settings: Record<string, string | null | IniSetting>): void {
  for (const [name, setting] of Object.entries(settings)) {
    iniSettings.set(name, typeof setting === 'object' && setting !== null ? setting : { default: setting });
  }
}

/** What `-d` set, which is what ini_restore() goes back to. */
export const startupIni = requestState(() => ({ values: new Map<string, string>() }));

/** Whether a setting that changes now comes from `-d` rather than from PHP code. */
export function isStartingUp(): boolean {
  return request.frame === request.rootFrame;
}

/** False if the setting is unknown or refuses the value. */
export function setIni(name: string, value: string): boolean {
  const setting = iniSettings.get(name);
  if (isStartingUp()) startupIni().values.set(name, value);
  if (setting === undefined || setting.onChange?.(value) === false) return false;
  request.ini.set(name, value);
  return true;
}

export function iniString(name: string): string {
  return request.ini.get(name) ?? iniSettings.get(name)?.default ?? '';
}

/** Some settings are read for every float that becomes text, or every match. */
const numbersByText = new Map<string, number>();
const MOST_NUMBERS = 100;

/** Understands the suffixes K, M and G. */
export function iniInt(name: string): number {
  const text = iniString(name);
  let value = numbersByText.get(text);
  if (value === undefined) {
    value = (Number.parseInt(text, 10) || 0) * 1024 ** ('kmg'.indexOf(text.at(-1)?.toLowerCase() ?? ' ') + 1);
    if (numbersByText.size >= MOST_NUMBERS) numbersByText.clear();
    numbersByText.set(text, value);
  }
  return value;
}

export function parseIniBool(text: string): boolean {
  if (text === '0' || text === '1') return text === '1';
  return /^(?:on|yes|true)$/i.test(text) || (Number.parseInt(text, 10) || 0) !== 0;
}

export function iniBool(name: string): boolean {
  return parseIniBool(iniString(name));
}
