import { collectedGarbage, garbageIn, lateUsesIn, skippedDestructors } from '../../inspect/endings/findings.ts';
import { ScriptRecording } from '../../inspect/endings/script-recording.ts';
import type { Finding } from '../../inspect/facts/run.ts';
import { HeapIndex } from '../../inspect/heap-index.ts';
import type { Listener } from '../../inspect/history.ts';
import { plural } from '../../inspect/labels.ts';
import { request } from '../../php/runtime/request.ts';
import type { Moment } from '../../php/timeline/moment.ts';
import type { Witness } from '../../php/timeline/timeline.ts';
import { countFindings, findingBlocks, findingFacts } from '../../render/findings.ts';
import { paragraph, title, warning } from '../../render/report.ts';
import type { Magic } from '../magic.ts';
import { whyNotReplayed } from '../reruns.ts';
import type { Workspace } from '../workspace.ts';

/** Records each request of the notebook as it is run again. */
class Search implements Witness {
  readonly limits: string[] = [];
  private readonly found: Finding[] = [];
  private readonly recordings: ScriptRecording[] = [];
  private readonly workspace: Workspace;
  private current: { requestNumber: number; recording: ScriptRecording } | null = null;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  get findings(): Finding[] {
    return [
      ...this.recordings.flatMap((each) => [...lateUsesIn(each), ...collectedGarbage(each.collected)]),
      ...this.found,
    ];
  }

  replay(): void {
    try {
      this.workspace.revisit(this);
    } finally {
      for (const recording of this.recordings) recording.stopWatching();
    }
  }

  hasMissedStart(): boolean {
    return true;
  }

  hasSeenEnough(): boolean {
    return false;
  }

  watch(replay: () => void): void {
    const { history, requestNumber } = this.workspace;
    if (this.current?.requestNumber !== requestNumber) {
      this.current = { requestNumber, recording: new ScriptRecording(history) };
      this.recordings.push(this.current.recording);
    }
    const { recording } = this.current;
    const wasRunning = request.phase === 'running';
    const atEnd: Listener = {
      shutdownPhase: (phase) => phase === 'shutdownFunctions' && this.add(garbageIn(new HeapIndex())),
    };
    recording.resume(() => history.listen(atEnd, replay));
    if (wasRunning && request.phase === 'ended') this.add(skippedDestructors(recording.undestructed()));
  }

  missed(changes: Moment[]): void {
    this.current = null;
    this.limits.push(`${whyNotReplayed(changes[0])} and cannot be run again`);
  }

  /** For the request that is still running, as if it ended now. */
  previewEnd(line: number): ReturnType<Workspace['preview']>['outcome'] {
    this.add(garbageIn(new HeapIndex()));
    const { recording, undestructed, outcome } = this.workspace.preview({ ending: 'end', line });
    this.add([...lateUsesIn(recording), ...skippedDestructors(undestructed)]);
    for (const { limit } of [...this.recordings, recording]) if (limit !== null) this.limits.push(limit);
    if (recording.unwatched > 0) this.limits.push(`${plural(recording.unwatched, 'object')} could not be watched`);
    return outcome;
  }

  private add(findings: Finding[]): void {
    for (const finding of findings) this.found.push(finding);
  }
}

export const findings: Magic = {
  name: '%findings',
  summary: 'The late uses, skipped destructors and garbage cycles of the notebook so far',
  description:
    'It replays the cells, with no output or effects, and previews the shutdown. dtor exec --fail-on goes by it.',
  example: '$a = new stdClass;\n$a->self = $a;\nunset($a);\n%findings',
  run({ line }, workspace) {
    const search = new Search(workspace);
    search.replay();
    const outcome = search.previewEnd(line);
    if (outcome.kind === 'interrupt') return outcome;
    const { findings: found, limits } = search;
    const subject = limits.length > 0 ? 'What could be searched of the notebook' : 'The notebook so far';
    return workspace.show(
      [
        title(`${subject} has ${countFindings(found)}.`),
        ...findingBlocks(found),
        ...limits.map((limit) => paragraph(warning(`dtor's limit: ${limit}.`))),
      ],
      { magic: '%findings', ...findingFacts(found), limits },
    );
  },
};
