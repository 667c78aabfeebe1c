// Applying the settings that `-d` gives, as a request starts.
import { E_CORE_WARNING, report } from '../../../runtime/errors/diagnostics.ts';
import { describeUnsupported, iniBool, iniSettings, setIni, startupIni } from '../../../runtime/ini.ts';
import { request } from '../../../runtime/request.ts';
import { isExtensionLoaded } from '../../core/extensions.ts';
import { readIniValue } from './ini-parsing.ts';

/** The script must not run: it would do so without a setting that it was given. The message is bytes. */
export class RefusedSetting extends Error {}

/** They go first, as they decide where the complaints about the others go. */
const ABOUT_ERRORS = /^(?:display_|error_|log_errors|html_errors)/;

/** As a line of php.ini, but for what starts like a path or a negative number, which `php` puts in quotes. */
function readValue(name: string, text: string): string {
  const value = readIniValue(/^[^a-z\d"']/i.test(text) ? `"${text}"` : text);
  if (value !== null) return value;
  throw new RefusedSetting(`${name}=${text} is not valid in php.ini. Put the value in double quotes`);
}

function apply(name: string, value: string): void {
  const lacksClasses = name === 'disable_classes' && value !== '' && !request.profile.ignoresDisableClasses;
  const refusal = lacksClasses ? `dtor does not support ${name}=${value}` : describeUnsupported(name, value);
  if (refusal !== null) throw new RefusedSetting(refusal);
  if (/^(?:zend_)?extension$/.test(name) && !isExtensionLoaded(value.replace(/\.(?:so|dll)$/, ''))) {
    report(E_CORE_WARNING, `PHP Startup: Unable to load dynamic library '${value}' (dtor loads no extensions)`);
  }
  startupIni().given.set(name, value);
  if (setIni(name, value)) startupIni().accepted.set(name, value);
}

/** With `display_startup_errors` off, errors go to the log and not to the output. */
function showingStartupErrors(work: () => void): void {
  if (iniBool('display_startup_errors')) return work();
  request.ini.set('display_errors', '0').set('log_errors', '1');
  work();
  for (const name of ['display_errors', 'log_errors']) {
    const value = startupIni().accepted.get(name);
    if (value === undefined) request.ini.delete(name);
    else request.ini.set(name, value);
  }
}

/** Throws a RefusedSetting. */
export function applyStartupSettings(given: [name: string, text: string][]): void {
  const settings = given.map(([name, text]) => [name, readValue(name, text)]);
  for (const [name, value] of settings) if (ABOUT_ERRORS.test(name)) apply(name, value);
  showingStartupErrors(() => {
    for (const [name, value] of settings) if (!ABOUT_ERRORS.test(name)) apply(name, value);
  });
}

/** Once the superglobals are there: starts the output buffer or the session that a setting asks for. */
export function actOnStartupSettings(): void {
  const { accepted } = startupIni();
  for (const [name, { onStart }] of iniSettings) if (accepted.has(name)) onStart?.(accepted.get(name)!);
}
