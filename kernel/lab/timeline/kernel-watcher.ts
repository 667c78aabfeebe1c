// Keeps a record of what a notebook's kernel has run: for this page, for another, or before a reload.
import type { ISessionContext } from '@jupyterlab/apputils';
import type { Kernel, KernelMessage } from '@jupyterlab/services';
import type { HistoryReport } from '../../jupyter/history.ts';
import type { TimelineReport } from '../../session/protocol.ts';
import { type Run, RunRecord } from './run-record.ts';

export interface KernelListener {
  /** The kernel was restarted or replaced, so what waits for it must not run. */
  kernelWasLost(): void;
  /** There may be runs for catchUp() to fetch. */
  recordIsBehind(): void;
}

export class KernelWatcher {
  record = new RunRecord();
  private readonly context: ISessionContext;
  private readonly listener: KernelListener;
  /** The kernel's connection, once it has said that it is dtor. */
  private confirmed: Kernel.IKernelConnection | null = null;
  /** The session in the headers of a kernel's messages changes with each start. */
  private process: string | null = null;
  /** The record holds every run up to this execution count. */
  private recordedCount = 0;
  /** The highest count that the kernel has announced. Null if that is not known. */
  private announcedCount: number | null = null;

  constructor(context: ISessionContext, listener: KernelListener) {
    this.context = context;
    this.listener = listener;
    context.kernelChanged.connect(this.meetKernel);
    context.statusChanged.connect(this.noticeStatus);
    context.iopubMessage.connect(this.noticeMessage);
  }

  dispose(): void {
    this.context.kernelChanged.disconnect(this.meetKernel);
    this.context.statusChanged.disconnect(this.noticeStatus);
    this.context.iopubMessage.disconnect(this.noticeMessage);
  }

  /** Null if the notebook has no kernel, or another than dtor. */
  get kernel(): Kernel.IKernelConnection | null {
    const kernel = this.context.session?.kernel ?? null;
    return kernel?.name === 'dtor' || kernel === this.confirmed ? kernel : null;
  }

  learnFromReply(reply: KernelMessage.IExecuteReplyMsg, request: Pick<Run, 'cellId' | 'code' | 'after'>): void {
    const report = reply.metadata.dtor as unknown as TimelineReport | undefined;
    if (report === undefined) return;
    const count = reply.content.execution_count!;
    this.record.learn(report, [{ ...request, count, onlyLooked: report.onlyLooked, hadEffects: report.hadEffects }]);
    if (count === this.recordedCount + 1) this.recordedCount = count;
  }

  async catchUp(): Promise<void> {
    const { kernel, record, recordedCount, announcedCount } = this;
    if (kernel === null || (announcedCount !== null && announcedCount <= recordedCount)) return;
    const range = { hist_access_type: 'range', session: 0, start: recordedCount + 1, stop: 0 } as const;
    const { header, metadata, content } = await kernel.requestHistory({ ...range, output: false, raw: true });
    if (record !== this.record || content.status !== 'ok') return;
    const codes = new Map(content.history.map(([, count, code]) => [count, code as string]));
    this.process = header.session;
    this.recordedCount = content.history.at(-1)?.[1] ?? recordedCount;
    this.announcedCount ??= this.recordedCount;
    const report = metadata.dtor as unknown as HistoryReport | undefined;
    if (report === undefined) return;
    record.learn(
      report,
      report.runs.map((run) => ({ ...run, code: codes.get(run.count)! })),
    );
  }

  readonly meetKernel = (): void => {
    this.forget();
    this.announcedCount = null;
    this.listener.kernelWasLost();
    const kernel = this.context.session?.kernel;
    // A kernelspec can have any name.
    void kernel?.info.then(({ implementation }) => {
      if (implementation !== 'dtor') return;
      this.confirmed = kernel;
      this.listener.recordIsBehind();
    });
  };

  private readonly noticeStatus = (_: unknown, status: Kernel.Status): void => {
    if (status !== 'restarting' && status !== 'autorestarting' && status !== 'dead') return;
    this.forget();
    this.listener.kernelWasLost();
  };

  private readonly noticeMessage = (_: unknown, { header, content }: KernelMessage.IIOPubMessage): void => {
    if (header.msg_type !== 'execute_input' || this.kernel === null) return;
    // A page is not told when another one restarts the kernel.
    if (this.process !== null && this.process !== header.session) this.forget();
    this.process = header.session;
    this.announcedCount = (content as KernelMessage.IExecuteInputMsg['content']).execution_count;
    this.listener.recordIsBehind();
  };

  private forget(): void {
    this.record = new RunRecord();
    this.process = null;
    this.recordedCount = 0;
    this.announcedCount = 0;
  }
}
