/** The reason in an error of Node's file functions, without its code and call: "no such file or directory". */
export function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^\w+: |,.*/gs, '');
}
