// A text area with line numbers. It is the browser's own, so it suits every keyboard and screen reader.

export class Editor {
  private readonly area: HTMLTextAreaElement;
  private readonly numbers: HTMLElement;
  /** A text area changes line breaks, and cannot hold bytes that are no text. These count until it is edited. */
  private loaded: Uint8Array<ArrayBuffer> | null = null;

  constructor(area: HTMLTextAreaElement, numbers: HTMLElement) {
    this.area = area;
    this.numbers = numbers;
    area.addEventListener('scroll', () => (numbers.scrollTop = area.scrollTop));
    area.addEventListener('input', () => {
      this.loaded = null;
      this.numberLines();
    });
  }

  get code(): Uint8Array<ArrayBuffer> {
    return this.loaded ?? new TextEncoder().encode(this.area.value);
  }

  set code(bytes: Uint8Array<ArrayBuffer>) {
    this.loaded = bytes;
    this.area.value = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
    this.numberLines();
  }

  private numberLines(): void {
    this.numbers.textContent = Array.from(this.area.value.split('\n'), (_, index) => index + 1).join('\n');
    this.numbers.scrollTop = this.area.scrollTop;
  }
}
