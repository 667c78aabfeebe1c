import { request } from './request.ts';

export function echo(bytes: string): void {
  request.host.writeOutput(bytes);
}
