// The debug protocol, in the order in which JupyterLab speaks it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import type { KernelClient } from '../support/kernel-client.ts';
import { scratchFolder } from '../support/paths.ts';
import { until } from '../support/processes.ts';

export class DebugClient {
  private readonly kernel: KernelClient;
  private sequence = 0;
  private stopsSeen: number;

  constructor(kernel: KernelClient) {
    this.kernel = kernel;
    this.stopsSeen = this.events('stopped').length;
  }

  events(name: string): any[] {
    return this.kernel.received.filter(({ content }) => content.event === name).map(({ content }) => content.body);
  }

  async attempt(command: string, args: object = {}): Promise<any> {
    const content = { type: 'request', seq: ++this.sequence, command, arguments: args };
    const { reply } = await this.kernel.request('debug_request', content, 'control');
    expect(reply).toMatchObject({ type: 'response', request_seq: content.seq, command });
    return reply;
  }

  async ask(command: string, args?: object): Promise<any> {
    const { success, message, body } = await this.attempt(command, args);
    expect([success, message]).toEqual([true, undefined]);
    return body;
  }

  /** Waits for the next stop, and gives its frames. */
  async stopped(reason: string): Promise<any[]> {
    expect(await until(() => this.events('stopped')[this.stopsSeen])).toMatchObject({ reason, threadId: 1 });
    this.stopsSeen++;
    return (await this.ask('stackTrace', { threadId: 1 })).stackFrames;
  }

  async attach(): Promise<any> {
    const capabilities = await this.ask('initialize');
    await this.ask('attach');
    return capabilities;
  }

  async stopIn(code: string, line: number): Promise<{ id: string; path: string; frames: any[] }> {
    await this.attach();
    const { sourcePath: path } = await this.ask('dumpCell', { code });
    await this.ask('setBreakpoints', { source: { path }, breakpoints: [{ line }] });
    const id = this.kernel.start(code);
    return { id, path, frames: await this.stopped('breakpoint') };
  }
}

export function debuggerSuite(getKernel: () => KernelClient): void {
  let kernel: KernelClient;
  let client: DebugClient;
  beforeEach(() => void (client = new DebugClient((kernel = getKernel()))));
  afterEach(() => client.ask('disconnect'));

  it('stops in a cell, shows it, and steps into a file and a destructor', async () => {
    const file = join(scratchFolder(), 'pool.php');
    const text = '<?php\nclass Pooled {\n  function __destruct() {\n    echo "é";\n  }\n}';
    writeFileSync(file, text);
    const code = `require '${file}'; $pooled = new Pooled; echo "before";\n\n$pooled = null;\necho "after";`;
    const { id, path, frames } = await client.stopIn(code, 2);
    expect(frames).toMatchObject([{ name: '{main}', line: 3, source: { path } }]);
    expect(kernel.childrenOf(id).at(-1).content.text).toBe('before');
    expect(await client.ask('debugInfo')).toMatchObject({
      isStarted: true,
      stoppedThreads: [1],
      breakpoints: [{ source: path, breakpoints: [{ line: 3 }] }],
    });

    await client.ask('stepIn', { threadId: 1 });
    const [destructor] = await client.stopped('step');
    expect(client.events('continued').length).toBeGreaterThan(0);
    expect(destructor).toMatchObject({
      name: expect.stringContaining('$pooled = null'),
      line: 4,
      source: { path: file },
    });
    expect((await client.ask('source', { source: destructor.source })).content).toBe(text);
    const { scopes } = await client.ask('scopes', { frameId: destructor.id });
    expect((await client.ask('variables', scopes[0])).variables).toMatchObject([{ name: '$this' }]);
    expect((await client.ask('evaluate', { expression: '$this::class', frameId: destructor.id })).result).toBe(
      "'Pooled'",
    );
    const rich = await client.ask('richInspectVariables', { variableName: '$this', frameId: destructor.id });
    expect(rich.data['text/plain']).toContain('held by');

    await client.ask('continue', { threadId: 1 });
    expect((await kernel.finish(id)).stdout).toBe('beforeéafter');
    expect((await client.ask('inspectVariables')).variables).toContainEqual({
      name: '$pooled',
      value: 'null',
      variablesReference: 0,
    });
  });

  it('attaches to a loop that is running optimized, pauses it, and steps through it', async () => {
    const id = kernel.start('function spin() {\n$n = 0;\nwhile (true) {\n$n++;\n}\n}\necho "go"; spin();');
    await kernel.waitFor(id, 'stream');
    await client.attach();
    expect((await client.ask('inspectVariables')).variables).toBeInstanceOf(Array);
    await client.ask('pause', { threadId: 1 });
    const [{ name, line }] = await client.stopped('pause');
    await client.ask('next', { threadId: 1 });
    expect([name, line + (await client.stopped('step'))[0].line]).toEqual(['spin()', 3 + 4]);
    await kernel.interrupt();
    expect((await kernel.finish(id)).reply.ename).toBe('Interrupted');
  });

  it('ends a stopped cell at an interrupt, even in an evaluation that never ends', async () => {
    const { id } = await client.stopIn('$reached = 1;\n$reached = 2;', 2);
    const evaluation = client.attempt('evaluate', { expression: 'while (true);', frameId: 1 });
    await kernel.request('kernel_info_request', {}, 'control');
    await kernel.interrupt();
    expect([(await evaluation).success, (await kernel.finish(id)).reply.ename]).toEqual([false, 'Interrupted']);
    expect((await kernel.execute('$reached')).result).toBe('1');
    expect((await client.ask('debugInfo')).stoppedThreads).toEqual([]);
  });

  it('goes on at a disconnect, and refuses what it cannot do', async () => {
    const { id } = await client.stopIn('echo 1;\necho 2;', 1);
    await client.ask('disconnect');
    expect((await kernel.finish(id)).stdout).toBe('12');
    const refused = [
      ['next'],
      ['scopes', { frameId: 9 }],
      ['variables', { variablesReference: 'x' }],
      ['dumpCell'],
      ['goto'],
    ] as const;
    for (const [command, args] of refused) {
      expect(await client.attempt(command, args)).toMatchObject({ success: false, message: expect.any(String) });
    }
  });

  it('restarts while it is stopped', async () => {
    await client.stopIn('$a = 1;', 1);
    await kernel.restart();
    expect(await client.ask('debugInfo')).toMatchObject({ isStarted: false, stoppedThreads: [] });
  });
}
