// The entry point of the asset `time-zones`.
export { default as tables } from './time-zones.json' with { type: 'json' };
