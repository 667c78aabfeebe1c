// Inheriting class constants.
import { request } from '../../request.ts';
import { typeToString } from '../../types/type.ts';
import { type ClassConstant, type PhpClass, VISIBILITY_RANK } from '../class.ts';
import type { Link, Verdict } from './link.ts';
import { accessLevelMessage } from './methods.ts';
import { isSubtype } from './variance.ts';

function labelOf({ owner, name }: ClassConstant): string {
  return `${owner.displayName}::${name}`;
}

export function compareConstantTypes(child: ClassConstant, parent: ClassConstant): Verdict {
  if (parent.type === null || parent.visibility === 'private') return 'yes';
  return child.type === null ? 'no' : isSubtype(child.type, child.owner, parent.type, parent.owner);
}

function overrideConstant(link: Link, child: ClassConstant, parent: ClassConstant): void {
  const { cls } = link;
  if (parent.isFinal) link.fail(`${labelOf(child)} cannot override final constant ${labelOf(parent)}`);
  if (
    parent.owner.kind === 'interface' &&
    !request.profile.overridesInterfaceConstants &&
    !cls.parent?.isA(parent.owner.key)
  ) {
    link.fail(
      `Cannot inherit previously-inherited or override constant ${parent.name} ` +
        `from interface ${parent.owner.displayName}`,
    );
  }
  if (child.owner !== cls) {
    link.fail(
      `${cls.kindName} ${cls.displayName} inherits both ${labelOf(child)} and ${labelOf(parent)}, which is ambiguous`,
    );
  }
  if (VISIBILITY_RANK[child.visibility] > VISIBILITY_RANK[parent.visibility]) {
    const message = accessLevelMessage(labelOf(child), parent.visibility, parent.owner);
    link.fail(message.replace('(as in class ', `(as in ${parent.owner.kind} `));
  }
  link.require(
    () => compareConstantTypes(child, parent),
    (verdict) => {
      if (verdict !== 'yes') {
        link.fail(
          `Type of ${labelOf(child)} must be compatible with ${labelOf(parent)} of type ${typeToString(parent.type!)}`,
        );
      }
    },
  );
}

export function inheritConstants(link: Link, from: PhpClass): void {
  const { constants } = link.cls;
  for (const [name, inherited] of from.constants) {
    const own = constants.get(name);
    if (own !== undefined && own !== inherited) overrideConstant(link, own, inherited);
    else if (inherited.visibility !== 'private') constants.set(name, inherited);
  }
}
