// Users and groups, from /etc/passwd and /etc/group.
import { listOf, recordOf } from '../../heap/elements.ts';
import { orNull, readWholeFile } from '../../runtime/file-system.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import { builtin } from '../declare.ts';

/** The fields of the line with this name or number. */
export function findAccount(file: 'passwd' | 'group', key: string | number): string[] | undefined {
  return (orNull(() => readWholeFile(request.host.files, `/etc/${file}`)) ?? '')
    .split('\n')
    .map((line) => line.split(':'))
    .find((fields) => fields.length > 3 && fields[typeof key === 'number' ? 2 : 0] === String(key));
}

function describeUser(key: string | number): PhpArray | false {
  const fields = findAccount('passwd', key);
  if (fields === undefined) return false;
  const [name, passwd, uid, gid, gecos = '', dir = '', shell = ''] = fields;
  return recordOf({ name, passwd, uid: Number(uid), gid: Number(gid), gecos, dir, shell });
}

function describeGroup(key: string | number): PhpArray | false {
  const fields = findAccount('group', key);
  if (fields === undefined) return false;
  const [name, passwd, gid, members] = fields;
  return recordOf({ name, passwd, members: listOf(members === '' ? [] : members.split(',')), gid: Number(gid) });
}

builtin('posix_getpwuid(int $user_id): array|false', describeUser);
builtin('posix_getpwnam(string $username): array|false', describeUser);
builtin('posix_getgrgid(int $group_id): array|false', describeGroup);
builtin('posix_getgrnam(string $name): array|false', describeGroup);
