// The state of the session, and its settings.
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { currentPosition, type Position } from '../../runtime/frames/stack.ts';
import { declareIni, INI_PERDIR, type IniSetting, isStartingUp, parseIniBool } from '../../runtime/ini.ts';
import { output } from '../../runtime/output.ts';
import { requestState } from '../../runtime/request.ts';
import type { Visitor } from '../../values/children.ts';
import type { Ref, Value } from '../../values/value.ts';

/** Where sessions are kept. */
export interface Storage {
  open(path: string, name: string): boolean;
  close(): boolean;
  read(id: string): string | false;
  write(id: string, data: string): boolean;
  destroy(id: string): boolean;
  gc(maxLifetime: number): number | false;
  createId(): string;
  validateId(id: string): boolean;
  updateTimestamp(id: string, data: string): boolean;
}

class Session {
  /** Null unless the session is active. */
  startedAt: Position | null = null;
  id = '';
  /** Owned. The reference that `$_SESSION` was bound to. */
  variables: Ref | null = null;
  /** The data as it was read, to tell whether it has changed. */
  dataRead: string | null = null;
  /** The user's callbacks, owned. */
  readonly callbacks = new Map<keyof Storage, Value>();
  handlerClass: string | null = null;
  isOpen = false;
  isInHandler = false;
  closesAtShutdown = false;
  /** The folder of the files storage, while that is open. */
  folder: string | null = null;

  visit(visit: Visitor): void {
    visit(this.variables, 'internal', 'session variables');
    for (const [name, callback] of this.callbacks) visit(callback, 'internal', `session ${name} handler`);
  }
}

export const session = requestState(() => new Session());

export function isActive(): boolean {
  return session().startedAt !== null;
}

export function activate(): void {
  session().startedAt = currentPosition();
}

export function fail(message: string): false {
  warnInFunction(message);
  return false;
}

/** `action` is the start of the warning, such as "Session cannot be started". */
export function beforeHeaders(action: string): boolean {
  const { startedAt } = output();
  return (
    startedAt === null ||
    fail(`${action} after headers have already been sent (sent from ${startedAt.file} on line ${startedAt.line})`)
  );
}

export function mayChange(subject: string): boolean {
  const { startedAt } = session();
  if (startedAt === null) return beforeHeaders(`${subject} cannot be changed`);
  return fail(
    `${subject} cannot be changed when a session is active (started from ${startedAt.file} on line ${startedAt.line})`,
  );
}

const DEFAULTS = {
  cache_expire: '180',
  cache_limiter: 'nocache',
  cookie_domain: '',
  cookie_httponly: '0',
  cookie_lifetime: '0',
  cookie_partitioned: '0',
  cookie_path: '/',
  cookie_samesite: '',
  cookie_secure: '0',
  gc_divisor: '100',
  gc_maxlifetime: '1440',
  gc_probability: '1',
  lazy_write: '1',
  name: 'PHPSESSID',
  save_handler: 'files',
  save_path: '',
  serialize_handler: 'php',
  sid_bits_per_character: '4',
  sid_length: '32',
  use_cookies: '1',
  use_strict_mode: '0',
};

function isValid(name: string, value: string): boolean {
  if (name === 'save_handler' && value === 'user') {
    return fail('Session save handler "user" cannot be set by ini_set()');
  }
  if (name === 'save_handler' && value !== 'files') return fail(`Session save handler "${value}" cannot be found`);
  if (name === 'serialize_handler' && !['php', 'php_serialize', 'php_binary'].includes(value)) {
    return fail(`Serialization handler "${value}" cannot be found`);
  }
  if (name === 'name' && /^\d*$|[\0=,;.[ \t-\r]/.test(value)) {
    return fail(
      `session.name "${value}" must not be numeric, empty, ` +
        'contain null bytes or any of the following characters "=,;.[ \\t\\r\\n\\013\\014"',
    );
  }
  return true;
}

function setting(name: string, initial: string): IniSetting {
  return {
    default: initial,
    onChange: (value) => (isStartingUp() || mayChange('Session ini settings')) && isValid(name, value),
  };
}

declareIni(
  Object.fromEntries(Object.entries(DEFAULTS).map(([name, initial]) => [`session.${name}`, setting(name, initial)])),
);
declareIni({
  // The id comes from a cookie alone, and dtor rewrites no links in the output.
  'session.referer_check': { ...setting('referer_check', ''), isUnsupported: (value) => value !== '' },
  'session.use_only_cookies': { ...setting('use_only_cookies', '1'), isUnsupported: (value) => !parseIniBool(value) },
  'session.use_trans_sid': { ...setting('use_trans_sid', '0'), isUnsupported: parseIniBool },
  'session.trans_sid_hosts': '',
  'session.trans_sid_tags': 'a=href,area=href,frame=src,form=',
});

const UPLOAD_PROGRESS = {
  cleanup: '1',
  enabled: '1',
  freq: '1%',
  min_freq: '1',
  name: 'PHP_SESSION_UPLOAD_PROGRESS',
  prefix: 'upload_progress_',
};

for (const [name, initial] of Object.entries(UPLOAD_PROGRESS)) {
  declareIni({ [`session.upload_progress.${name}`]: { default: initial, access: INI_PERDIR } });
}
