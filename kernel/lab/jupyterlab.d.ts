// The parts of JupyterLab 4 that the extension uses. Its own typings bring 330 MB of dependencies, which every install
// from git would have to fetch. The browser tests hold these to the real thing.

declare module '@jupyterlab/application' {
  export interface Token<Service> {
    readonly service?: Service;
  }
  export interface JupyterFrontEndPlugin<Services extends unknown[]> {
    id: string;
    description: string;
    autoStart: boolean;
    requires: { [Index in keyof Services]: Token<Services[Index]> };
    activate(app: unknown, ...services: Services): void;
  }
}

declare module '@jupyterlab/apputils' {
  import type { Kernel } from '@jupyterlab/services';
  import type { ISignal } from '@lumino/signaling';

  export interface ISessionContext {
    readonly session: { readonly kernel: Kernel.IKernelConnection | null } | null;
    readonly kernelChanged: ISignal<this, unknown>;
    readonly statusChanged: ISignal<this, Kernel.Status>;
    readonly iopubMessage: Kernel.IKernelConnection['iopubMessage'];
  }
  interface Button {
    readonly accept: boolean;
  }
  export const Dialog: { cancelButton(): Button; warnButton(options: { label: string }): Button };
  export function showDialog(options: {
    title: string;
    body: string;
    buttons: Button[];
    defaultButton: number;
  }): Promise<{ button: Button }>;
  export const Notification: {
    warning(message: string, options: { autoClose: number; actions?: { label: string; callback(): void }[] }): string;
  };
}

declare module '@jupyterlab/cells' {
  import type { ISessionContext } from '@jupyterlab/apputils';
  import type { KernelMessage } from '@jupyterlab/services';

  export class Cell {
    readonly node: HTMLElement;
  }
  export class CodeCell extends Cell {
    static execute: (
      cell: CodeCell,
      sessionContext: ISessionContext,
      metadata?: object,
    ) => Promise<KernelMessage.IExecuteReplyMsg | undefined>;
    readonly outputArea: { maxNumberOutputs: number };
    readonly model: {
      readonly sharedModel: { getId(): string; getSource(): string };
      readonly outputs: { readonly length: number; get(index: number): { data: Readonly<Record<string, unknown>> } };
      readonly executionCount: number | null;
      executionState: 'running' | 'idle';
      getMetadata(key: string): unknown;
    };
  }
}

declare module '@jupyterlab/codemirror' {
  import type { LanguageSupport } from '@codemirror/language';
  import type { Token } from '@jupyterlab/application';

  export interface IEditorLanguageRegistry {
    addLanguage(language: { name: string; displayName: string; mime: string; load(): Promise<LanguageSupport> }): void;
    getLanguage(name: string): Promise<{ support: LanguageSupport }>;
  }
  export const IEditorLanguageRegistry: Token<IEditorLanguageRegistry>;
}

declare module '@jupyterlab/notebook' {
  import type { Token } from '@jupyterlab/application';
  import type { ISessionContext } from '@jupyterlab/apputils';
  import type { Cell } from '@jupyterlab/cells';
  import type { ISignal } from '@lumino/signaling';

  export interface Notebook {
    readonly widgets: readonly Cell[];
    readonly modelContentChanged: ISignal<this, void>;
    scrollToCell(cell: Cell): Promise<void>;
  }
  export interface NotebookPanel {
    readonly node: HTMLElement;
    readonly content: Notebook;
    readonly sessionContext: ISessionContext;
    readonly isDisposed: boolean;
    readonly disposed: ISignal<this, void>;
  }
  export interface INotebookTracker {
    readonly widgetAdded: ISignal<this, NotebookPanel>;
    find(matches: (panel: NotebookPanel) => boolean): NotebookPanel | undefined;
    forEach(visit: (panel: NotebookPanel) => void): void;
  }
  export const INotebookTracker: Token<INotebookTracker>;
}

declare module '@jupyterlab/rendermime' {
  import type { Token } from '@jupyterlab/application';
  import type { Widget } from '@lumino/widgets';

  export interface Renderer extends Widget {
    renderModel(model: { data: Readonly<Record<string, unknown>> }): Promise<void>;
  }
  export interface IRenderMimeRegistry {
    addFactory(factory: { safe: boolean; mimeTypes: string[]; createRenderer(): Renderer }, rank: number): void;
  }
  export const IRenderMimeRegistry: Token<IRenderMimeRegistry>;
}

declare module '@lumino/widgets' {
  export class Widget {
    readonly node: HTMLElement;
    addClass(name: string): void;
    dispose(): void;
  }
}
