/** A request that the server will not serve, with its HTTP status and a reason for the client. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, reason: string) {
    super(reason);
    this.status = status;
  }
}
