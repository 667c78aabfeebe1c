// What the kernel tells dtor's JupyterLab extension, as `metadata.dtor` of a reply.

export interface TimelineReport {
  mode: 'rewind' | 'append';
  /** The ids of the cells on the timeline, oldest first. */
  timeline: string[];
  /** The execution count of each. It tells two runs of one cell apart, as after `%undo`. */
  counts: number[];
}

export interface RunReport {
  onlyLooked: boolean;
  /** Whether it wrote a file or read input. */
  hadEffects: boolean;
}

export type ExecuteReport = TimelineReport & RunReport;

/** With this, a page that was reloaded learns what ran before. */
export interface HistoryReport extends TimelineReport {
  runs: (RunReport & { count: number; cellId: string })[];
}
