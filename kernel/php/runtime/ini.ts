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

/** By setting, what a request had set it to when it was last read. Some are read for every float that becomes text, or every match. */
const lastNumbers = new Map<string, { text: string | undefined; value: number }>();

function parseIniInt(text: string): number {
  return (Number.parseInt(text, 10) || 0) * 1024 ** ('kmg'.indexOf(text.at(-1)?.toLowerCase() ?? ' ') + 1);
}

/** Understands the suffixes K, M and G. */
export function iniInt(name: string): number {
  const text = request.ini.get(name);
  let last = lastNumbers.get(name);
  if (last === undefined || last.text !== text) lastNumbers.set(name, (last = { text, value: parseIniInt(iniString(name)) }));
  return last.value;
}

export function parseIniBool(text: string): boolean {
  if (text === '0' || text === '1') return text === '1';
  return /^(?:on|yes|true)$/i.test(text) || (Number.parseInt(text, 10) || 0) !== 0;
}

export function iniBool(name: string): boolean {
  return parseIniBool(iniString(name));
}
