import { LanguageSupport, type LRLanguage } from '@codemirror/language';
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IEditorLanguageRegistry } from '@jupyterlab/codemirror';
import { addStyle } from '../add-style.ts';
import { cellLanguage } from './cell-language.ts';
import { highlighting } from './highlighting.ts';
import style from './style.css';

export const editorPlugin: JupyterFrontEndPlugin<[IEditorLanguageRegistry]> = {
  id: 'dtor-lab:editor',
  description: 'Teaches the editor the PHP of a cell, which has magics and needs no opening tag.',
  autoStart: true,
  requires: [IEditorLanguageRegistry],
  activate(_app, languages) {
    addStyle(style);
    languages.addLanguage({
      // The kernel names it in its `codemirror_mode`.
      name: 'dtor-php',
      displayName: 'PHP (dtor)',
      mime: 'text/x-dtor-php',
      async load() {
        const { support } = await languages.getLanguage('PHP');
        return new LanguageSupport(cellLanguage(support.language as LRLanguage), highlighting);
      },
    });
  },
};
