// Keeps real PHP within a scratch copy, also where it takes another branch than dtor did.
import { delimiter } from 'node:path';
import type { Version } from '../../php/runtime/versions/profiles.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import { forEachChild, type SyntaxNode } from '../../php/syntax/walk.ts';
import { lowerCase } from '../../php/values/bytes.ts';

/** These start processes, talk to servers, or reach files in ways that open_basedir does not check. */
const FUNCTIONS = `
  exec system passthru shell_exec popen proc_open pcntl_exec pcntl_fork pcntl_rfork pcntl_forkx posix_kill dl chroot
  mail mb_send_mail syslog posix_mkfifo posix_mknod readline_write_history dba_open dba_popen
  fsockopen pfsockopen stream_socket_client stream_socket_server socket_create socket_create_listen
  socket_addrinfo_bind socket_addrinfo_connect curl_init ftp_connect ftp_ssl_connect ssh2_connect ldap_connect imap_open
  pg_connect pg_pconnect mysqli_connect mysqli_init odbc_connect odbc_pconnect oci_connect oci_pconnect sqlsrv_connect
  shmop_open shm_attach sem_get msg_get_queue
`
  .trim()
  .split(/\s+/);
const CLASSES = ['pdo', 'mysqli', 'soapclient', 'redis', 'memcache', 'memcached', 'imagick', 'ffi'];
/** open_basedir confines PDO's SQLite driver, and no other. */
const SQLITE_SOURCE = /['"]sqlite:/;
const OTHER_SOURCE = /['"](?:mysql|pgsql|odbc|oci|dblib|sqlsrv|firebird|uri)[:'"]/;
const PROBES = ['function_exists', 'is_callable'];
/** How dtor and each version of PHP say that a function or a class is not to be had. */
const REFUSAL = new RegExp(
  String.raw`so (\w+)(?:\(\))? is not available|dtor lacks the \w+ (\w+)|` +
    String.raw`undefined function (?:\w+\\)*(\w+)\(\)|(\w+)\(\) has been disabled`,
  'g',
);
const URL_REFUSAL = /configuration by allow_url_fopen=0|does not offer the network, so \w+:\/\/ streams/;

/** allow_url_fopen also governs these, which need no network. */
const LOCAL_URL = /\bdata:(?:\/\/|,|;|\w+\/)|STREAM_IS_URL/;
const NETWORK_URL = /['"](?:https?|ftps?):/i;
const GUARD_SETTING = /\b(?:open_basedir|disable_functions|allow_url_fopen|sys_temp_dir|ini_get_all)\b/;

/** `sources` are the script and the files that it includes. */
export function guardSettings(folder: string, devices: Iterable<string>, sources: string[]): string[] {
  const mentions = (pattern: RegExp): boolean => sources.some((source) => pattern.test(source));
  const isOnlySqlite = mentions(SQLITE_SOURCE) && !mentions(OTHER_SOURCE);
  return [
    `open_basedir=${[`${folder}/`, ...devices].join(delimiter)}`,
    `disable_functions=${FUNCTIONS.join(',')}`,
    `disable_classes=${CLASSES.filter((name) => name !== 'pdo' || !isOnlySqlite).join(',')}`,
    `allow_url_fopen=${mentions(LOCAL_URL) && !mentions(NETWORK_URL) ? 1 : 0}`,
    'ffi.enable=0',
    'sendmail_path=false',
  ];
}

function describe(name: string): string | null {
  const key = lowerCase(name);
  if (!FUNCTIONS.includes(key) && !CLASSES.includes(key)) return null;
  return `the script uses ${name}${FUNCTIONS.includes(key) ? '()' : ''}, which can reach beyond a scratch copy`;
}

/** The text that an expression is sure to start with. */
function startOf(node: SyntaxNode | undefined): string {
  if (node?.kind === 'binary' && node.operator === '.') return startOf(node.left);
  if (node?.kind === 'interpolation') return startOf(node.parts[0]);
  return node?.kind === 'string' ? node.value : '';
}

function opensSqlite(node: SyntaxNode): boolean {
  if ((node.kind !== 'new' && node.kind !== 'staticCall') || node.args === '...') return false;
  return startOf(node.args[0]?.value).startsWith('sqlite:');
}

function nameUsedBy(node: SyntaxNode): string {
  if (opensSqlite(node)) return '';
  if (node.kind === 'shell') return 'shell_exec';
  if ((node.kind === 'new' || node.kind === 'staticCall') && node.class.kind === 'name') return node.class.text;
  if (node.kind !== 'call' || node.callee.kind !== 'name') return '';
  const first = node.args === '...' ? undefined : node.args[0]?.value;
  return PROBES.includes(lowerCase(node.callee.text)) && first?.kind === 'string' ? first.value : node.callee.text;
}

/** A clause, if the guard would change what the script does. A name that the script declares is its own. */
export function guardedUseIn(source: string, version: Version): string | null {
  const nodes: SyntaxNode[] = [];
  try {
    nodes.push(...parse(source, { version }).statements);
  } catch (error) {
    if (!(error instanceof PhpSyntaxError)) throw error;
  }
  for (const node of nodes) forEachChild(node, (child) => nodes.push(child));
  const own = new Set(nodes.map((node) => (node.kind === 'function' || node.kind === 'class' ? node.name : null)));
  const names = nodes.map(nameUsedBy).filter((name) => !own.has(name));
  return names.map(describe).find((clause) => clause !== null) ?? null;
}

/** A clause, if the script may see the guard's own settings. */
export function guardSeenIn(source: string): string | null {
  const name = GUARD_SETTING.exec(source)?.[0];
  return name === undefined ? null : `the script uses ${name}, and PHP has other settings on a scratch copy`;
}

/** A clause, if an output shows that the script came up against the guard, or would on PHP. */
export function guardMetIn(output: string): string | null {
  if (/open_basedir (?:restriction in effect|prohibits opening)/.test(output)) {
    return 'on PHP, the script goes for a file outside the scratch copy';
  }
  if (output.includes('could not find driver')) return 'the script connects to a database server';
  if (URL_REFUSAL.test(output)) return 'the script opens a URL';
  const names = [...output.matchAll(REFUSAL)].map((match) => match.slice(1).find(Boolean)!);
  return names.map(describe).find((clause) => clause !== null) ?? null;
}
