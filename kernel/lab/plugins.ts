import { editorPlugin } from './editor/plugin.ts';
import { timelinePlugin } from './timeline/plugin.ts';

export const plugins = [editorPlugin, timelinePlugin];
