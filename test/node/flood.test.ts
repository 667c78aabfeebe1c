// A page freezes on one huge block of text that keeps growing.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { diffOutputs } from '../../kernel/node/notebook/comparison.ts';
import { type Exchange, WebSocketClient } from '../support/kernel-client.ts';
import { type Server, startServer } from '../support/server.ts';

const LINES = 30_000;
const CODE = `for ($i = 0; $i < ${LINES}; $i++) { echo $i; echo "\\n"; }`;
const TEXT = Array.from({ length: LINES }, (_, index) => `${index}\n`).join('');

let server: Server;
let kernel: WebSocketClient;
beforeAll(async () => {
  server = await startServer();
  kernel = await WebSocketClient.start(server);
});
afterAll(async () => {
  await kernel.stop();
  await server.stop();
});

function outputsOf({ published }: Exchange) {
  return published
    .map(({ header, content }) => ({ output_type: header.msg_type, ...content }))
    .filter((output) => ['stream', 'display_data'].includes(output.output_type));
}

it('reaches a page whole, in blocks of whole lines that are counted truly', async () => {
  const { msg } = kernel.connection.requestExecute({ code: CODE }, true, { cellId: 'a' });
  const outputs = outputsOf(await kernel.finish(msg.header.msg_id));
  const blocks = [''];
  for (const { text, data } of outputs) {
    if (data === undefined) {
      blocks[blocks.length - 1] += text;
      continue;
    }
    expect(blocks.at(-1)!.at(-1)).toBe('\n');
    expect(data['text/plain'].replaceAll(',', '')).toBe(`${blocks.join('').split('\n').length - 1} lines so far.`);
    blocks.push('');
  }
  expect(blocks.join('') === TEXT).toBe(true);
  expect(Math.max(...blocks.map((block) => block.split('\n').length))).toBeLessThan(10_000);
  expect(diffOutputs(outputs, [{ output_type: 'stream', name: 'stdout', text: TEXT }], '/')).toBeNull();
});

it('reaches any other client as one stream', async () => {
  const exchange = await kernel.execute(CODE);
  expect(exchange.stdout === TEXT).toBe(true);
  expect(outputsOf(exchange).filter((output) => output.data)).toEqual([]);
});
