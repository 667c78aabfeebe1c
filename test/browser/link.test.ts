import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeLink, encodeLink, MOST_CODE_BYTES } from '../../kernel/browser/playground/link.ts';

const linkTo = (code: Uint8Array) => encodeLink({ code: new Uint8Array(code), version: '8.2' });

it('carries any bytes, in characters that no program escapes', async () => {
  const survives = async (code: Uint8Array) => {
    const link = await linkTo(code);
    expect(link).toMatch(/^php=8\.2&code=[\w-]+$/);
    const decoded = await decodeLink(link);
    expect([Buffer.compare(decoded.code, code), decoded.version]).toEqual([0, '8.2']);
  };
  await fc.assert(fc.asyncProperty(fc.uint8Array({ size: 'medium' }), survives), { seed: 1, numRuns: 50 });
  await survives(
    fc.sample(fc.uint8Array({ minLength: MOST_CODE_BYTES, maxLength: MOST_CODE_BYTES }), { seed: 1, numRuns: 1 })[0],
  );
});

it('reads a link that a mail has wrapped, or that ends a sentence', async () => {
  const link = await linkTo(Buffer.from('echo 1;'));
  for (const pasted of [`${link}).`, link.replace('&', '&amp;'), `${link.slice(0, 20)}%20${link.slice(20)}`]) {
    expect(Buffer.from((await decodeLink(pasted)).code).toString()).toBe('echo 1;');
  }
});

it('never takes a link that was cut short, or changed, for other code', async () => {
  const link = await linkTo(Buffer.from('echo "one", "two", "three";'));
  for (let length = 0; length < link.length; length++) {
    await expect(decodeLink(link.slice(0, length))).rejects.toThrow('This link is damaged');
  }
  const changed = link.slice(0, 35) + (link[35] === 'A' ? 'B' : 'A') + link.slice(36);
  await expect(decodeLink(changed)).rejects.toThrow('This link is damaged');
});

it('refuses too much code, however well it packs', async () => {
  await expect(linkTo(new Uint8Array(MOST_CODE_BYTES + 1))).rejects.toThrow('too large for a link');
  for (const code of [gzipSync(Buffer.alloc(30e6)).toString('base64url'), 'A'.repeat(1e6)]) {
    await expect(decodeLink(`php=8.5&code=${code}`)).rejects.toThrow('This link is too large');
  }
});
