import manifest from '../../package.json' with { type: 'json' };

export const DTOR_VERSION: string = manifest.version;
