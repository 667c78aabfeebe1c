import { request } from '../php/runtime/request.ts';
import { VERSIONS } from '../php/runtime/versions/profiles.ts';
import { name, paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';

export const php: Magic = {
  name: '%php',
  operands: `[${VERSIONS.join('|')}]`,
  summary: 'Show the version of PHP, or switch it',
  description: 'Naming a version starts a new request, as %reset does.',
  example: '%php 7.4',
  run({ operands: [wanted] }, workspace) {
    const version = VERSIONS.find((known) => known === wanted);
    const others = VERSIONS.filter((known) => known !== request.profile.version).map((known) => `%php ${known}`);
    const remark = version === undefined ? `${others.join(' or ')} switches.` : workspace.reset({ version });
    workspace.show([paragraph(name(`PHP ${request.profile.version}`), '. ', quiet(remark))], {
      magic: '%php',
      version: request.profile.version,
    });
  },
};
