// What real PHP has and dtor does not. Such a name stays undefined, but using it gives an error that says why.
import { atOwnLimit } from '../../heap/own-limits.ts';
import { lowerCase } from '../../values/bytes.ts';
import { phpError } from '../errors/exceptions.ts';
import { disabledFunctions, isTooNew, removerOf } from '../versions/library.ts';
import PHP_NAMES from './php-names.json' with { type: 'json' };

export type NameKind = 'function' | 'class' | 'constant';

const PROCESSES = /^(?:exec|system|passthru|shell_exec|popen|pclose|proc_\w+|pcntl_(?!sig)\w+|mail|mb_send_mail)$/;
const NETWORK =
  /^(?:p?fsockopen|stream_socket_\w+|gethostby\w+|dns_\w+|checkdnsrr|getmxrr|get_headers|net_get_interfaces)$/;
const NETWORK_EXTENSIONS = new Set(['curl', 'ftp', 'sockets', 'pgsql', 'pdo_pgsql', 'soap']);

/** php-names.json was recorded from a PHP without these extensions, so their names are recognized by prefix. */
const UNRECORDED = Object.entries({ mysqli: /^mysqli(?:_|$)/, gd: /^(?:imagecreate|gd_info$)/, ldap: /^ldap_/ });

/** `throw lacks('the whirlpool algorithm')`. */
export function lacks(feature: string): ReturnType<typeof phpError> {
  return phpError('Error', atOwnLimit(`dtor lacks ${feature}`));
}

/** The extension of real PHP that declares a name. */
export function extensionDeclaring(kind: NameKind, name: string): string | undefined {
  const comparable = (names: string): string => ` ${kind === 'constant' ? names : lowerCase(names)} `;
  if (name === '' || name.includes(' ')) return undefined;
  return Object.entries(PHP_NAMES).find(([, names]) =>
    comparable(names[kind].join(' ')).includes(comparable(name)),
  )?.[0];
}

/** The message of the error for a name that is undefined here but not in real PHP; otherwise null. */
export function describeLacking(kind: NameKind, name: string): string | null {
  const message = whyLacking(kind, name);
  return message && atOwnLimit(message);
}

function whyLacking(kind: NameKind, name: string): string | null {
  const shown = kind === 'function' ? `${name}()` : name;
  const remover = removerOf(kind, name);
  if (remover !== null) return `dtor lacks the ${kind} ${shown}, which PHP ${remover} removed`;
  const unrecorded =
    kind === 'constant' ? undefined : UNRECORDED.find(([, pattern]) => pattern.test(lowerCase(name)))?.[0];
  const extension = extensionDeclaring(kind, name) ?? unrecorded;
  if (extension === undefined || isTooNew(kind, name)) return null;
  if (kind === 'function' && disabledFunctions().includes(lowerCase(name))) return null;
  if (kind === 'function' && PROCESSES.test(lowerCase(name))) {
    return `dtor does not offer processes, so ${shown} is not available`;
  }
  if (NETWORK_EXTENSIONS.has(extension) || (kind === 'function' && NETWORK.test(lowerCase(name)))) {
    return `dtor does not offer the network, so ${shown} is not available`;
  }
  return `dtor lacks the ${kind} ${shown} of PHP's ${extension} extension`;
}

/** `fallback` is the global name that an unqualified one in a namespace may also mean. */
export function undefinedFunction(name: string, fallback: string | null): Error {
  return phpError('Error', describeLacking('function', fallback ?? name) ?? `Call to undefined function ${name}()`);
}
