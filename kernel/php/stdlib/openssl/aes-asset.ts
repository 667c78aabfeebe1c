// The entry point of the asset `aes`.
export { cbc, ctr, ecb, gcm } from '@noble/ciphers/aes.js';
