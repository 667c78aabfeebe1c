// One suite, over each way of reaching the kernel.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type KernelClient, WebSocketClient, ZeroMQClient } from '../support/kernel-client.ts';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { type Server, startServer } from '../support/server.ts';
import { DebugClient, debuggerSuite } from './debugger-suite.ts';

const types = (messages: any[]) => messages.map(({ header, content }) => content.execution_state ?? header.msg_type);

function protocolSuite(connect: () => Promise<KernelClient>) {
  let kernel: KernelClient;
  beforeAll(async () => {
    kernel = await connect();
  });
  afterAll(() => kernel.stop());

  it.each(['shell', 'control'])('answers kernel_info on %s', async (channel) => {
    const { reply } = await kernel.request('kernel_info_request', {}, channel);
    expect(reply).toMatchObject({
      status: 'ok',
      implementation: 'dtor',
      language_info: { name: 'php', file_extension: '.php' },
    });
  });

  it('publishes input, output and result between busy and idle', async () => {
    const { reply, published, stdout, result } = await kernel.execute('echo "héllo 世界 🐘"; 6 * 7');
    expect(types(published)).toEqual(['busy', 'execute_input', 'stream', 'execute_result', 'idle']);
    expect([reply.status, reply.execution_count, stdout, result]).toEqual(['ok', 1, 'héllo 世界 🐘', '42']);
  });

  it('neither shows nor counts a silent cell, and evaluates user expressions', async () => {
    const { reply, published } = await kernel.execute('$quiet = 5; echo "x";', {
      silent: true,
      user_expressions: { twice: '$quiet * 2' },
    });
    expect(types(published)).toEqual(['busy', 'idle']);
    expect(reply).toMatchObject({
      execution_count: 1,
      user_expressions: { twice: { status: 'ok', data: { 'text/plain': '10' } } },
    });
  });

  it('has the front end replace a cell with %load', async () => {
    const file = join(scratchFolder(), 'job.php');
    writeFileSync(file, '<?php echo 1;');
    const { reply } = await kernel.execute(`%load "${file}"`);
    const text = `// %load "${file}"\n<?php echo 1;`;
    expect(reply.payload).toEqual([{ source: 'set_next_input', replace: true, text }]);
  });

  it('aborts the cells queued behind an error, and only those', async () => {
    const ids = ['$step = 1; usleep(200000);', 'throw new Exception("no");', '$step = 2;'].map((code) =>
      kernel.start(code),
    );
    const [, failed, aborted] = await Promise.all(ids.map((id) => kernel.finish(id)));
    expect(failed.reply).toMatchObject({ status: 'error', ename: 'Exception', evalue: 'no' });
    expect(failed.reply.traceback).not.toEqual([]);
    expect(types(failed.published)).toContain('error');
    expect(aborted.reply).toEqual({ status: 'aborted', execution_count: failed.reply.execution_count });
    expect((await kernel.execute('$step')).result).toBe('1');
  });

  it('takes interrupt_request on the control channel alone', async () => {
    expect((await kernel.request('interrupt_request', {}, 'control')).reply).toEqual({ status: 'ok' });
    const { reply } = await kernel.request('interrupt_request');
    expect(reply).toMatchObject({ status: 'error', evalue: expect.stringContaining('control channel') });
    expect(reply).not.toHaveProperty('execution_count');
  });

  it('reads a range of history with a stop of 0 to its end', async () => {
    const line = (await kernel.execute('"last"')).reply.execution_count;
    const { reply } = await kernel.request('history_request', {
      hist_access_type: 'range',
      session: 0,
      start: line,
      stop: 0,
    });
    expect(reply.history).toEqual([[1, line, '"last"']]);
  });

  it('goes on after an error without stop_on_error', async () => {
    kernel.start('throw new Exception("no");', { stop_on_error: false });
    expect((await kernel.execute('1 + 1')).result).toBe('2');
  });

  it('counts the cursor in code points', async () => {
    const { reply } = await kernel.request('complete_request', { code: '"🐘🐘"; str_repe; 1', cursor_pos: 14 });
    expect(reply).toMatchObject({ matches: ['str_repeat'], cursor_start: 6, cursor_end: 14 });
  });

  it('inspects, and tells whether code is complete', async () => {
    const { reply } = await kernel.request('inspect_request', { code: 'str_repeat', cursor_pos: 4, detail_level: 0 });
    expect(reply.data['text/plain']).toContain('str_repeat(string $string');
    expect((await kernel.request('is_complete_request', { code: 'if (true) {' })).reply.status).toBe('incomplete');
  });

  it('keeps a history', async () => {
    const {
      reply: { execution_count: line },
    } = await kernel.execute('100 + 23');
    const history = async (request: object) => (await kernel.request('history_request', request)).reply.history;
    expect(await history({ hist_access_type: 'tail', n: 1, output: true })).toEqual([[1, line, ['100 + 23', '123']]]);
    expect(await history({ hist_access_type: 'search', pattern: '1?0*3' })).toEqual([[1, line, '100 + 23']]);
    expect(await history({ hist_access_type: 'range', session: 0, start: line, stop: line })).toEqual([]);
  });

  it('has no comms', async () => {
    expect((await kernel.request('comm_info_request')).reply).toEqual({ status: 'ok', comms: {} });
    const id = kernel.send('shell', 'comm_open', { comm_id: 'c', target_name: 'widgets', data: {} });
    expect((await kernel.waitFor(id, 'comm_close')).content.comm_id).toBe('c');
  });

  it('answers a request that it cannot serve with an error', async () => {
    expect((await kernel.request('execute_request', { code: 7 })).reply).toMatchObject({
      status: 'error',
      ename: 'TypeError',
    });
    expect((await kernel.request('dance_request')).reply.evalue).toContain('dance_request');
  });

  it('asks for input', async () => {
    const id = kernel.start('echo "Hello, ", readline("Name? ");');
    expect((await kernel.waitFor(id, 'input_request')).content.prompt).toBe('Name? ');
    kernel.answer('Zoë');
    expect((await kernel.finish(id)).stdout).toBe('Hello, Zoë');
  });

  it('does not ask a client that takes no input', async () => {
    const id = kernel.start('readline("Name? ");', { allow_stdin: false });
    await kernel.finish(id);
    expect(types(kernel.childrenOf(id))).not.toContain('input_request');
  });

  it.each([
    ['a loop', 'while (true) {}', 'stream'],
    ['a sleep', 'sleep(1000);', 'stream'],
    ['a wait for input', '$kept = readline("? ");', 'input_request'],
    ['a read of STDIN', '$kept = fgets(STDIN);', 'input_request'],
  ])('shows output during %s, interrupts it, and keeps the variables', async (_, code, sign) => {
    const id = kernel.start(`$kept = 7; echo "started"; ${code}`);
    await kernel.waitFor(id, sign);
    expect((await kernel.request('kernel_info_request', {}, 'control')).reply.status).toBe('ok');
    await kernel.interrupt();
    expect(await kernel.finish(id)).toMatchObject({
      reply: { status: 'error' },
      stdout: expect.stringMatching(/^started/),
    });
    expect((await kernel.execute('$kept')).result).toBe('7');
  });

  it('forgets an interrupt that came while it was idle', async () => {
    expect((await kernel.request('interrupt_request', {}, 'control')).reply.status).toBe('ok');
    expect((await kernel.execute('usleep(50000); 1')).result).toBe('1');
  });

  it('batches a flood of output and loses none', async () => {
    const { stdout, published } = await kernel.execute('for ($i = 0; $i < 100000; $i++) { echo $i, "\\n"; }');
    expect(stdout).toBe(Array.from({ length: 100_000 }, (_, index) => `${index}\n`).join(''));
    expect(published.length).toBeLessThan(3000);
  });

  describe('the debugger', () => debuggerSuite(() => kernel));

  it('restarts with nothing kept', async () => {
    await kernel.execute('$old = 1;');
    await kernel.restart();
    expect(await kernel.execute('echo $old ?? "gone";')).toMatchObject({
      stdout: 'gone',
      reply: { execution_count: 1 },
    });
  });

  it('shuts down', async () => {
    expect((await kernel.request('shutdown_request', { restart: false }, 'control')).reply).toEqual({
      status: 'ok',
      restart: false,
    });
  });
}

describeWith(['jupyter'], 'the protocol over ZeroMQ', (jupyter) => protocolSuite(() => ZeroMQClient.start(jupyter)));

describe.each(['json', 'binary'] as const)('the protocol over %s WebSocket frames', (format) => {
  let server: Server;
  afterAll(() => server.stop());
  protocolSuite(async () => WebSocketClient.start((server = await startServer()), format));
});

it('lets a stopped cell go on once the debugger has lost its connection to dtor serve', async () => {
  const server = await startServer();
  onTestFinished(server.stop);
  const closed = await WebSocketClient.start(server);
  await new DebugClient(closed).stopIn('$a = 1;\n$a = 2;', 2);
  await closed.stop();
  const other = await WebSocketClient.start(server, 'binary', closed.connection.id);
  onTestFinished(() => other.stop());
  expect((await other.execute('$a')).result).toBe('2');
});
