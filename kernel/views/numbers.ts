export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}
