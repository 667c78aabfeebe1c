// A picture that can be moved, searched and asked about. The player shows its steps in one too.
import { button, html, iconButton, keepPlainKeys, onKeys, svg } from '../dom.ts';
import { heightOf, type ShownBox } from '../drawing/box.ts';
import { type Area, Camera, LEGIBLE_SCALE } from '../drawing/camera.ts';
import { Drawing } from '../drawing/drawing.ts';
import type { Layout } from '../drawing/layout.ts';
import { save } from '../drawing/save.ts';
import { clamp } from '../numbers.ts';
import { describeBox } from './details.ts';
import { wayTo } from './paths.ts';
import { findBoxes, searchField } from './search.ts';

const ZOOM_STEP = 1.3;
const PAN_STEP = 80;
const ICONS = { zoomOut: 'M3 8h10', zoomIn: 'M3 8h10M8 3v10', fullScreen: 'M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4' };
const CANVAS_HELP =
  'Picture of the heap. The up and down arrows choose a box, and Shift with an arrow moves the picture.';

/** What the explorer's owner adds to it. */
export interface Owner {
  /** The buttons for the selected box. */
  actionsFor(box: ShownBox): HTMLElement[];
  /** Enter, or a double click. */
  open?(box: ShownBox): void;
  /** What fills the screen, if more than the explorer. */
  screen?: HTMLElement;
}

export class Explorer {
  readonly element: HTMLElement;
  readonly canvas = html('div', { class: 'dtor-canvas', tabindex: 0, role: 'application', 'aria-label': CANVAS_HELP });
  readonly legend = html('div', { class: 'dtor-legend' });
  private readonly details = html('div', { class: 'dtor-details', 'aria-live': 'polite', hidden: '' });
  private readonly status = html('span', { class: 'dtor-status', role: 'status' });
  private readonly search = searchField({
    changed: () => this.find(),
    move: (by) => this.selectAmong(this.matches, by),
    left: () => this.canvas.focus(),
  });
  private readonly drawing = new Drawing();
  private readonly camera = new Camera(this.canvas, this.drawing.element);
  private readonly resizing = new ResizeObserver(() => this.adjustView());
  private readonly owner: Owner;
  private layout!: Layout;
  private boxes = new Map<string, ShownBox>();
  private selectedId: string | undefined;
  private matches: string[] = [];
  /** The boxes to keep in view, the most important last. */
  private spotlight: string[] = [];

  constructor(owner: Owner) {
    this.owner = owner;
    this.canvas.append(svg('svg', { 'aria-hidden': 'true' }, this.drawing.element));
    const stage = html('div', { class: 'dtor-stage' }, this.canvas, this.details);
    this.element = html('div', { class: 'dtor-view dtor-explorer' }, this.toolbar(), stage, this.legend);
    this.listen();
    this.resizing.observe(this.canvas);
  }

  dispose(): void {
    this.resizing.disconnect();
  }

  /** With the same layout as before, the view moves only as far as it must to have the `spotlight` in it. */
  show(boxes: ShownBox[], layout: Layout, spotlight: string[], selectedId = this.selectedId): void {
    if (layout !== this.layout) {
      this.canvas.style.aspectRatio = `${layout.width} / ${layout.height}`;
      this.canvas.style.setProperty('--dtor-least-height', `${Math.ceil(layout.height * LEGIBLE_SCALE)}px`);
      this.canvas.style.setProperty('--dtor-full-height', `${layout.height}px`);
      this.layout = layout;
      this.frame();
    }
    this.boxes = new Map(boxes.map((box) => [box.id, box]));
    this.spotlight = spotlight;
    this.selectedId = selectedId;
    this.drawing.show(boxes, layout);
    this.matches = findBoxes(boxes, this.search.value);
    this.describe();
    if (!this.camera.isMoved) for (const id of spotlight) this.reveal(id);
  }

  private get selected(): ShownBox | undefined {
    return this.selectedId === undefined ? undefined : this.boxes.get(this.selectedId);
  }

  private toolbar(): HTMLElement {
    const saveAs = (format: 'svg' | 'png'): Promise<void> =>
      save(format, this.drawing.element, this.layout, getComputedStyle(this.canvas).backgroundColor);
    return html(
      'div',
      { class: 'dtor-toolbar' },
      this.search,
      this.status,
      iconButton(ICONS.zoomOut, 'Zoom out', '-', () => this.camera.zoomBy(1 / ZOOM_STEP)),
      iconButton(ICONS.zoomIn, 'Zoom in', '+, or Ctrl and the wheel', () => this.camera.zoomBy(ZOOM_STEP)),
      button('Fit', () => this.camera.fit(this.layout), 'Show the whole picture (0)'),
      iconButton(ICONS.fullScreen, 'Full screen', 'f', () => this.toggleFullScreen()),
      button('SVG', () => saveAs('svg'), 'Save as SVG'),
      button('PNG', () => saveAs('png'), 'Save as PNG'),
    );
  }

  private listen(): void {
    const { canvas, camera } = this;
    const idAt = ({ target }: Event): string | undefined =>
      (target as Element).closest<SVGElement>('.dtor-box')?.dataset.id;
    canvas.addEventListener('click', (event) => {
      canvas.focus({ preventScroll: true });
      // The first click of two may have moved the picture.
      if (event.detail < 2) this.select(idAt(event));
    });
    canvas.addEventListener('dblclick', () => this.openSelected());
    onKeys(canvas, {
      ArrowDown: () => this.selectAmong(this.readingOrder(), 1),
      ArrowUp: () => this.selectAmong(this.readingOrder(), -1),
      'Shift+ArrowLeft': () => camera.panBy(PAN_STEP, 0),
      'Shift+ArrowRight': () => camera.panBy(-PAN_STEP, 0),
      'Shift+ArrowUp': () => camera.panBy(0, PAN_STEP),
      'Shift+ArrowDown': () => camera.panBy(0, -PAN_STEP),
      Enter: () => this.openSelected(),
    });
    onKeys(this.element, {
      '+': () => camera.zoomBy(ZOOM_STEP),
      '=': () => camera.zoomBy(ZOOM_STEP),
      '-': () => camera.zoomBy(1 / ZOOM_STEP),
      0: () => camera.fit(this.layout),
      f: () => this.toggleFullScreen(),
      '/': () => this.search.focus(),
      Escape: () => this.selected !== undefined && this.closeDetails(),
    });
    if (this.owner.screen !== undefined) return;
    onKeys(canvas, {
      ArrowLeft: () => this.followArrow('to', 'from'),
      ArrowRight: () => this.followArrow('from', 'to'),
    });
    keepPlainKeys(this.element);
  }

  private async toggleFullScreen(): Promise<void> {
    this.camera.isMoved = false;
    const screen = this.owner.screen ?? this.element;
    if (document.fullscreenElement === screen) await document.exitFullscreen();
    else if (document.fullscreenEnabled) await screen.requestFullscreen();
    else this.status.textContent = 'This page may not fill the screen.';
  }

  /** Each box, followed by what it holds. */
  private readingOrder(): string[] {
    const order = new Set<string>();
    const visit = (box: ShownBox | undefined): void => {
      if (box === undefined || order.has(box.id)) return;
      order.add(box.id);
      for (const { arrow } of box.rows) if (arrow) visit(this.boxes.get(arrow.to));
    };
    this.boxes.forEach(visit);
    return [...order];
  }

  private followArrow(near: 'from' | 'to', far: 'from' | 'to'): void {
    const { selected, drawing } = this;
    if (selected === undefined) return this.selectAmong(this.readingOrder(), 1);
    const candidates = [...wayTo(selected, drawing.holds), ...drawing.holds];
    this.select(candidates.find((hold) => hold[near] === selected)?.[far].id ?? selected.id);
  }

  private selectAmong(ids: string[], by: 1 | -1): void {
    const position = this.selectedId === undefined ? -1 : ids.indexOf(this.selectedId);
    this.select(ids.at(position < 0 && by < 0 ? -1 : (position + by) % ids.length));
    if (this.selected !== undefined) this.details.scrollIntoView({ block: 'nearest' });
  }

  private select(id: string | undefined): void {
    this.selectedId = id;
    this.describe();
    if (id === undefined) return this.adjustView();
    this.reveal(id);
    this.placeDetails(id);
  }

  private closeDetails(): void {
    this.canvas.focus({ preventScroll: true });
    this.select(undefined);
  }

  private openSelected(): void {
    if (this.selected !== undefined) this.owner.open?.(this.selected);
  }

  private find(): void {
    this.matches = findBoxes([...this.boxes.values()], this.search.value);
    this.selectedId = undefined;
    this.describe();
    if (this.matches.length > 0) this.reveal(this.matches[0]);
  }

  /** Brings the details, the light and the count of matches up to date. */
  private describe(): void {
    const { selected, matches, details, drawing } = this;
    const way = selected ? wayTo(selected, drawing.holds) : [];
    const lit = selected ? [selected.id, ...way.map(({ from }) => from.id)] : matches;
    drawing.highlight({ selected: selected?.id, boxes: new Set(lit), rows: new Set(way.map(({ row }) => row)) });
    if (details.contains(document.activeElement)) this.canvas.focus({ preventScroll: true });
    details.hidden = selected === undefined;
    details.replaceChildren(
      ...(selected
        ? describeBox(selected, drawing.holds, this.owner.actionsFor(selected), () => this.closeDetails())
        : []),
    );
    const position = selected ? matches.indexOf(selected.id) + 1 : 0;
    const found = position > 0 ? `${position} of ${matches.length}` : `${matches.length} found`;
    this.status.textContent = this.search.value.trim() === '' ? '' : matches.length > 0 ? found : 'Not in this picture';
  }

  private areaOf(id: string): Area {
    return { ...this.layout.places.get(id)!, height: heightOf(this.boxes.get(id)!) };
  }

  /** In a narrow explorer they are below it. */
  private get detailsCoverCanvas(): boolean {
    return !this.details.hidden && getComputedStyle(this.details).gridRowStart === '1';
  }

  private reveal(id: string): void {
    if (!this.boxes.has(id) || this.canvas.clientWidth === 0) return;
    this.camera.reveal(this.areaOf(id), this.detailsCoverCanvas ? this.details.offsetWidth : 0);
  }

  /** Level with the box, which may be far down a tall picture. */
  private placeDetails(id: string): void {
    const spare = this.canvas.clientHeight - this.details.offsetHeight - 8;
    const top = clamp(this.camera.onScreen(this.areaOf(id)).y - 40, 8, spare);
    this.details.style.setProperty('--dtor-top', `${Math.round(top)}px`);
  }

  private frame(): void {
    if (this.canvas.clientWidth > 0) this.camera.frame(this.layout);
  }

  private adjustView(): void {
    if (this.camera.isMoved) return;
    this.frame();
    for (const id of this.spotlight) this.reveal(id);
    if (this.selected === undefined) return;
    this.reveal(this.selected.id);
    this.placeDetails(this.selected.id);
  }
}
