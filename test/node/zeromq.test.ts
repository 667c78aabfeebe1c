import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { pythonBeside } from '../../tools/support/programs.mjs';
import { jupyterHome } from '../support/jupyter-home.ts';
import { ZeroMQClient } from '../support/kernel-client.ts';
import { describeWith } from '../support/needs.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { run, runDtor } from '../support/processes.ts';

describeWith(['jupyter'], 'the kernel over ZeroMQ', (jupyter) => {
  it('passes jupyter_kernel_test', async () => {
    const { status, stderr } = await run(pythonBeside(jupyter), [join(root, 'test/node/kernel_test.py'), '-v'], {
      env: jupyterHome(),
    });
    expect(status, stderr).toBe(0);
    // dtor has no pager, and no way to clear output.
    expect(stderr.match(/^\w+(?=.*skipped ')/gm)).toEqual(['test_clear_output', 'test_pager']);
  });

  it('drops and logs a bad signature and broken frames, and goes on', async () => {
    const kernel = await ZeroMQClient.start(jupyter);
    onTestFinished(() => kernel.stop());
    const header = JSON.stringify({ msg_id: 'unsigned', msg_type: 'execute_request' });
    kernel.command({
      do: 'frames',
      frames: ['<IDS|MSG>', '0'.repeat(64), header, '{}', '{}', '{"code": "$ran = 1;"}'],
    });
    kernel.command({ do: 'frames', frames: ['nonsense'] });
    expect((await kernel.execute('echo $ran ?? "not run";')).stdout).toBe('not run');
    await kernel.bridge.printed(/dropped a message on shell: its signature is wrong\n.*frames are missing/);
    expect(kernel.childrenOf('unsigned')).toEqual([]);
  });

  it('works over ipc, and its heart beats while a cell runs', async () => {
    const kernel = await ZeroMQClient.start(jupyter, {}, 'ipc');
    onTestFinished(() => kernel.stop());
    await kernel.waitFor(kernel.start('echo "started"; while (true) {}'), 'stream');
    kernel.command({ do: 'heartbeat' });
    expect((await kernel.report()).beating).toBe(true);
  });

  it('encrypts every channel when Jupyter gives it CurveZMQ keys', async () => {
    const script = join(root, 'test/node/encrypted-client.py');
    const { stdout, stderr } = await run(pythonBeside(jupyter), [script], { env: jupyterHome() });
    expect(stdout, stderr).not.toBe('');
    const mechanisms = { shell: 'CURVE', iopub: 'CURVE', stdin: 'CURVE', control: 'CURVE', hb: 'CURVE' };
    expect(JSON.parse(stdout)).toEqual({ printed: '42', beating: true, mechanisms });
  });

  it('runs 1,000 cells in a row', async () => {
    const kernel = await ZeroMQClient.start(jupyter);
    onTestFinished(() => kernel.stop());
    for (let n = 1; n <= 1000; n++) kernel.start(`function f${n}() { return ${n}; } $sum = ($sum ?? 0) + f${n}();`);
    expect(await kernel.execute('$sum')).toMatchObject({ result: '500500', reply: { execution_count: 1001 } });
  });

  it('exits when its parent dies, even in the middle of a cell', async () => {
    const kernel = await ZeroMQClient.start(jupyter);
    await kernel.waitFor(kernel.start('echo "started"; while (true) {}'), 'stream');
    kernel.bridge.child.kill('SIGKILL');
    // The kernel shares its parent's stderr, which closes only when both are gone.
    expect((await kernel.bridge.finished).status).toBeNull();
  });
});

const addresses = { ip: '127.0.0.1', shell_port: 0, iopub_port: 0, stdin_port: 0, control_port: 0, hb_port: 0 };

it.each([
  ['{', 'JSON'],
  ['{"ip": "127.0.0.1"}', 'iopub_port'],
  [JSON.stringify({ ...addresses, curve_publickey: 'a'.repeat(40) }), 'encryption.*curve_secretkey'],
  [JSON.stringify({ ...addresses, curve_publickey: '', curve_secretkey: '' }), 'encryption.*curve_publickey'],
])('names what is wrong with the connection file %s', async (text, reason) => {
  const file = join(scratchFolder(), 'connection.json');
  writeFileSync(file, text);
  const { status, stderr } = await runDtor(['kernel', file]);
  expect(status).toBe(1);
  expect(stderr).toMatch(new RegExp(`Cannot use the connection file .*${reason}`));
});
