// The compiler, as a request is given it.
import type { Compiler } from '../runtime/compiler.ts';
import { builtinConstantAttributes, builtinSignature, builtinTemplate } from './declarations/builtins.ts';
import { compileScript } from './script.ts';
import { wrapNative } from './tiers/native-wrapper.ts';

export const compiler: Compiler = {
  compileScript,
  builtinSignature,
  builtinTemplate,
  builtinConstantAttributes,
  wrapNative,
};
