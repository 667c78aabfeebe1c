// Panning and zooming.
import { select, type Selection } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform } from 'd3-zoom';
import { clamp } from '../numbers.ts';
import type { Size } from './box.ts';

/** A picture starts no smaller than this, even if it then has to be dragged. */
export const LEGIBLE_SCALE = 0.8;
const SCALES: [number, number] = [0.02, 4];
const LARGEST_FIT = 1.5;
/** Less than a layout's own at the smallest scale, so that a picture that fits never moves. */
const MARGIN = 16;

export interface Area extends Size {
  x: number;
  y: number;
}

/** The page keeps its wheel and its one-finger swipe, except on a full screen. A pinch comes as Ctrl and the wheel. */
function isForPicture(event: MouseEvent | TouchEvent): boolean {
  if (event.type === 'mousedown') return (event as MouseEvent).button === 0;
  if (document.fullscreenElement !== null) return true;
  return 'touches' in event ? event.touches.length > 1 : event.ctrlKey || event.metaKey;
}

function scaleToFit(content: Size, room: Size): number {
  return Math.min(room.width / content.width, room.height / content.height);
}

/** The least move that brings a stretch into a window. Of one that is too long, it brings the start. */
function moveToShow(start: number, length: number, window: number): number {
  return Math.max(MARGIN - start, Math.min(0, window - MARGIN - start - length));
}

export class Camera {
  /** The reader has chosen the view, so it is no longer set for them. */
  isMoved = false;
  private readonly canvas: HTMLElement;
  private readonly target: Selection<HTMLElement, unknown, null, undefined>;
  private readonly zoom = zoom<HTMLElement, unknown>().scaleExtent(SCALES).filter(isForPicture).clickDistance(4);

  constructor(canvas: HTMLElement, drawing: SVGElement) {
    this.canvas = canvas;
    this.zoom.wheelDelta(({ deltaY, deltaMode }: WheelEvent) => -clamp(deltaY * (deltaMode ? 0.3 : 0.01), -0.3, 0.3));
    this.zoom.on('zoom', ({ transform, sourceEvent }) => {
      this.isMoved ||= Boolean(sourceEvent);
      drawing.setAttribute('transform', String(transform));
    });
    this.target = select(canvas).call(this.zoom).on('dblclick.zoom', null);
  }

  private get window(): Size {
    return { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
  }

  /** The first view: all of the content if that can be read, or else its start. */
  frame(content: Size): void {
    const most = document.fullscreenElement === null ? 1 : LARGEST_FIT;
    this.set(content, clamp(scaleToFit(content, this.window), LEGIBLE_SCALE, most));
    this.isMoved = false;
  }

  fit(content: Size): void {
    this.set(content, clamp(scaleToFit(content, this.window), SCALES[0], LARGEST_FIT));
    this.isMoved = true;
  }

  zoomBy(factor: number): void {
    this.zoom.scaleBy(this.target, factor);
    this.isMoved = true;
  }

  /** By pixels of the screen. */
  panBy(x: number, y: number): void {
    this.shift(x, y);
    this.isMoved = true;
  }

  /** `covered` pixels at the right are not to be seen. */
  reveal(area: Area, covered = 0): void {
    const { x, y, width, height } = this.onScreen(area);
    this.shift(moveToShow(x, width, this.window.width - covered), moveToShow(y, height, this.window.height));
  }

  onScreen({ x, y, width, height }: Area): Area {
    const view = zoomTransform(this.canvas);
    return { x: view.applyX(x), y: view.applyY(y), width: width * view.k, height: height * view.k };
  }

  private shift(x: number, y: number): void {
    const { k } = zoomTransform(this.canvas);
    if (x !== 0 || y !== 0) this.zoom.translateBy(this.target, x / k, y / k);
  }

  private set(content: Size, scale: number): void {
    const { width, height } = this.window;
    const spare = (room: number, length: number): number => Math.max(0, Math.round((room - length * scale) / 2));
    const left = document.fullscreenElement === null ? 0 : spare(width, content.width);
    this.zoom.transform(this.target, zoomIdentity.translate(left, spare(height, content.height)).scale(scale));
  }
}
