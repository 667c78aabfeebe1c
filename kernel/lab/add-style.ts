export function addStyle(css: string): void {
  document.head.appendChild(document.createElement('style')).textContent = css;
}
