import type { FactsOf } from '../inspect/facts.ts';
import { isTracked } from '../inspect/heap-index.ts';
import { formatCount, labelOf, readable, variableName } from '../inspect/labels.ts';
import { isClutter } from '../inspect/selection.ts';
import { request } from '../php/runtime/request.ts';
import { typeName } from '../php/values/type-names.ts';
import { deref, Ref } from '../php/values/value.ts';
import { code, name, paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';

const MAX_ROWS = 200;

function countOf({ type, refcount }: FactsOf<'%who'>['variables'][number]): string {
  if (refcount !== null) return formatCount(refcount);
  return type === 'string' ? 'interned' : '';
}

export const who: Magic = {
  name: '%who',
  summary: 'Variables, types and counts',
  description: 'They are listed in the order of the symbol table, which shutdown walks backwards.',
  example: '$a = $b = new stdClass;\n%who',
  run(_call, workspace) {
    const variables = request.globals
      .entries()
      .filter(([key]) => !isClutter({ kind: 'global', key }))
      .map(([key, { value: slot }]) => {
        const value = deref(slot);
        const refcount = isTracked(value) ? value.rc : null;
        return {
          name: variableName(key),
          type: readable(typeName(value)),
          value: labelOf(value),
          refcount,
          reference: slot instanceof Ref,
        };
      });
    const rows = variables
      .slice(0, MAX_ROWS)
      .map((each) => [
        name(each.name),
        each.type,
        code(each.value),
        [countOf(each), quiet(each.reference ? `${countOf(each) === '' ? '' : ' '}(through &)` : '')],
      ]);
    if (variables.length > MAX_ROWS) rows.push([`… ${formatCount(variables.length - MAX_ROWS)} more`]);
    const table = { kind: 'table' as const, columns: ['Variable', 'Type', 'Value', 'Refcount'], rows };
    workspace.show([rows.length > 0 ? table : paragraph('No variables are set.')], { magic: '%who', variables });
  },
};
