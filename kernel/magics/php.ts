import { oneLine } from '../inspect/labels.ts';
import { request } from '../php/runtime/request.ts';
import { describeUnknownVersion, findVersion, type Version, VERSIONS } from '../php/runtime/versions/profiles.ts';
import { name, paragraph, quiet } from '../render/report.ts';
import { type Magic, UsageError } from './magic.ts';

export function versionNamed(word: string): Version {
  const version = findVersion(word);
  if (version === undefined) throw new UsageError(describeUnknownVersion(oneLine(word)));
  return version;
}

const RANGE = `${VERSIONS[0]} to ${VERSIONS.at(-1)}`;

export const php: Magic = {
  name: '%php',
  operands: '[VERSION]',
  summary: 'Show the version of PHP, or switch it',
  description: `Naming a version, from ${RANGE}, starts a new request, as %reset does. 8.3.12 means 8.3.`,
  example: '%php 7.4',
  run({ operands }, workspace) {
    const [version]: (Version | undefined)[] = operands.map(versionNamed);
    const remark = version === undefined ? `%php VERSION switches, from ${RANGE}.` : workspace.reset({ version });
    workspace.show([paragraph(name(`PHP ${request.profile.version}`), '. ', quiet(remark))], {
      magic: '%php',
      version: request.profile.version,
    });
  },
};
