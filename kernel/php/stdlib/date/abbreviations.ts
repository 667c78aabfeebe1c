// PHP's table of time zone abbreviations, which `npm run tables:record` stores.
import { lowerCase } from '../../values/bytes.ts';
import { zoneTables } from './zone-table.ts';

export interface AbbreviationUse {
  readonly offset: number;
  readonly isSummer: boolean;
  /** Null for a military letter. */
  readonly identifier: string | null;
}

let table: Map<string, AbbreviationUse[]> | undefined;

function useOf(text: string): AbbreviationUse {
  const [offset, isSummer, identifier] = text.split(' ');
  return { offset: Number(offset), isSummer: isSummer === '1', identifier: identifier || null };
}

/** By lower-case abbreviation. The first use of each is the one that PHP prefers. */
export function abbreviations(): Map<string, AbbreviationUse[]> {
  return (table ??= new Map(
    zoneTables()
      .abbreviations.map((line) => line.split(';'))
      .map(([name, uses]) => [name, uses.split(',').map(useOf)]),
  ));
}

/** The use with that offset if there is one, and else the preferred one. */
export function lookUpAbbreviation(name: string, offset?: number): AbbreviationUse | undefined {
  if (/^(?:utc|gmt)$/i.test(name)) return { offset: 0, isSummer: false, identifier: 'UTC' };
  const uses = abbreviations().get(lowerCase(name));
  return uses?.find((use) => use.offset === offset) ?? uses?.[0];
}

/** The zone that PHP takes an offset to stand for. `isSummer` is 0 or 1. */
export function usualZoneAt(offset: number, isSummer: number): string | undefined {
  return zoneTables()
    .usualZones.find((line) => line.startsWith(`${offset} ${isSummer};`))
    ?.split(';')[1];
}
