// Which differences between a magic's stored facts and its fresh ones are a different answer.
import { sep } from 'node:path';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';

/** What a sentence is about: objects, variables, properties, quoted keys and numbers. */
const PARTICULARS = /[\p{L}\p{N}_\\@]*#\d+|(?:\$|->)[\p{L}\p{N}_]+|\['[^']*'\]|\d+/gu;
const QUOTED_FAILURE = /^(?:Uncaught \S+|Fatal error|ParseError|CompileError): /;

/** Reduces a field to the part that is an answer. */
type Essence = (value: unknown, folder: string) => unknown;

function textsOf(value: unknown): string[] {
  return [value].flat().map(String);
}

const nothing: Essence = () => null;
const particulars: Essence = (value) => textsOf(value).map((text) => [...new Set(text.match(PARTICULARS))].sort());

/** The fields that hold dtor's own words. Any other counts whole. */
const WORDED_FIELDS = new Map<string, Essence>([
  ['rule', nothing],
  ['cause', nothing],
  ['reason', nothing],
  ['omissions', nothing],
  ['obstacles', nothing],
  ['limits', nothing],
  // The whole of %help.
  ['magics', nothing],
  // Where %verify found its PHP.
  ['php', nothing],
  // It names a node for a viewer, and depends on every object that had the handle before.
  ['uid', nothing],
  // What is drawn is dtor's choice, and the answer is in the other fields.
  ['pictures', nothing],
  ['film', nothing],
  // A headless run sends no ids.
  ['cellId', nothing],
  // No two runs take the same time.
  ['wallSeconds', nothing],
  ['cpuSeconds', nothing],
  ['chain', particulars],
  ['changes', particulars],
  ['lateUses', particulars],
  ['message', particulars],
  // The other warnings put into words what other fields hold.
  ['warnings', (value) => textsOf(value).filter((text) => QUOTED_FAILURE.test(text))],
  ['effects', (value, folder) => textsOf(value).map((text) => text.replaceAll(folder + sep, ''))],
  ['script', (value) => String(value).replace(/^\/\/.*\n/gm, '')],
]);

/** A trace that has no `bytesCopied` was stored before these were told. */
const LATER_EVENTS = new Set<unknown>(['copied', 'locked', 'unlocked', 'closed']);

function withoutLaterEvents(fresh: JsonObject): JsonObject {
  return { ...fresh, events: (fresh.events as JsonObject[]).filter(({ event }) => !LATER_EVENTS.has(event)) };
}

/**
 * The fresh facts in the terms of the stored ones: without the fields that those lack, and in their words wherever the
 * answer is the same. `folder` is the notebook's.
 */
export function inStoredTerms(stored: unknown, fresh: unknown, folder: string): unknown {
  if (Array.isArray(stored) && Array.isArray(fresh)) {
    return fresh.map((item, index) => inStoredTerms(stored[index], item, folder));
  }
  if (!isJsonObject(stored) || !isJsonObject(fresh)) return fresh;
  const now = 'bytesCopied' in fresh && !('bytesCopied' in stored) ? withoutLaterEvents(fresh) : fresh;
  return Object.fromEntries(
    Object.entries(stored).map(([field, before]) => {
      const essence = WORDED_FIELDS.get(field);
      if (essence === undefined) return [field, inStoredTerms(before, now[field], folder)];
      const isSame = JSON.stringify(essence(before, folder)) === JSON.stringify(essence(now[field], folder));
      return [field, isSame ? before : now[field]];
    }),
  );
}
