import { Mark } from '../../inspect/growth.ts';
import { HeapIndex } from '../../inspect/heap-index.ts';
import { formatCount, plural } from '../../inspect/labels.ts';
import { type Block, code, type Line, name, paragraph, quiet, title } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';

const MAX_ROWS = 20;
const EXAMPLE = '$cache = [];\n%mark\nfor ($i = 0; $i < 100; $i++) $cache[] = new stdClass;\n%growth';

export const mark: Magic = {
  name: '%mark',
  summary: 'Remember which objects exist now',
  description: '%growth then shows what has come since.',
  example: EXAMPLE,
  run(_call, workspace) {
    workspace.change(() => (workspace.mark = new Mark()));
    const objects = workspace.mark!.size;
    workspace.show([paragraph(quiet(`Marked ${plural(objects, 'live object')}. %growth shows what comes after.`))], {
      magic: '%mark',
      objects,
    });
  },
};

export const growth: Magic = {
  name: '%growth',
  summary: 'What has accumulated since %mark',
  description:
    'It groups the new objects that are still alive by class, ' +
    'by the line that created them and by the path that keeps them.',
  example: EXAMPLE,
  run(_call, workspace) {
    if (workspace.mark === null) throw new UsageError('there is no mark in this request: run %mark first');
    const { groups, freed } = workspace.mark.growth(new HeapIndex());
    const total = groups.reduce((sum, group) => sum + group.count, 0);
    const rows = groups
      .slice(0, MAX_ROWS)
      .map((group): Line[] => [
        `+${formatCount(group.count)}`,
        name(group.class),
        group.created,
        group.garbage
          ? 'only garbage: the collector will free it'
          : code(group.count === 1 ? group.example : group.path),
      ]);
    if (groups.length > MAX_ROWS) rows.push(['…', plural(groups.length - MAX_ROWS, 'smaller group')]);
    const blocks: Block[] = [title(`${plural(total, 'new object')} alive since the mark`)];
    if (total > 0) blocks.push({ kind: 'table', columns: ['Count', 'Class', 'Created', 'Kept by'], rows });
    if (freed > 0) blocks.push(paragraph(quiet(`Freed since, of those marked: ${formatCount(freed)}.`)));
    workspace.show(blocks, { magic: '%growth', groups, total, freed });
  },
};
