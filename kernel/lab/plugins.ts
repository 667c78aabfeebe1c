import { debuggerPlugin } from './debugger/plugin.ts';
import { editorPlugin } from './editor/plugin.ts';
import { reportsPlugin } from './reports/plugin.ts';
import { timelinePlugin } from './timeline/plugin.ts';

export const plugins = [editorPlugin, timelinePlugin, reportsPlugin, debuggerPlugin];
