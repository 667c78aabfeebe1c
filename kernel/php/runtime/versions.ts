// Every difference between PHP versions that dtor models, by name. Nothing else compares versions.
import { Immutable } from './immutable.ts';

export const VERSIONS = ['7.4', '8.2', '8.5'] as const;
export type Version = (typeof VERSIONS)[number];

/** Each trait, with the first of the modelled versions that has it. */
const TRAITS = {
  destructsAfterUncaughtException: '8.2',
  fatalErrorsHaveTraces: '8.5',
  deprecatesLooseBytes: '8.5',
  deprecatesDefaultCsvEscape: '8.5',
  deprecatesOutputFromHandlers: '8.5',
  capitalizesMessages: '8.2',
  namesClosedStreams: '8.5',
  deprecatesSessionCallbacks: '8.5',
  deprecatesBareGetClass: '8.5',
  aliasesBuiltinClasses: '8.5',
  deprecatesAssertOptions: '8.5',
  namesClosuresByPlace: '8.5',
  deprecatesBackticks: '8.5',
  deprecatesResponseHeaderVariable: '8.5',
  announcesPhp9Errors: '8.5',
  deprecatesUserErrors: '8.5',
  timesTheCollector: '8.5',
} as const satisfies Record<string, Version>;

export type Profile = Immutable & { readonly version: Version } & { readonly [Trait in keyof typeof TRAITS]: boolean };

class ProfileBase extends Immutable {}

export function profileOf(version: Version): Profile {
  const traits = Object.entries(TRAITS).map(([trait, since]) => [trait, VERSIONS.indexOf(version) >= VERSIONS.indexOf(since)]);
  return Object.assign(new ProfileBase(), { version }, Object.fromEntries(traits)) as Profile;
}
