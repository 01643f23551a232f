export interface CallOptions {
  /** One of many. These may share a batch, and under a rate limit get every other turn, so they hold up nobody else. */
  background?: boolean
}

/** A JSON-RPC connection to one chain. */
export interface Rpc {
  /**
   * Rejects with `RpcRefusal` when a node answers with an error. Any other rejection means "could not ask", and comes
   * within a bounded time. No answer comes from a node whose finalized head is below one that was already reported.
   */
  call<T>(method: string, params?: unknown[], options?: CallOptions): Promise<T>
  /** Calls `listener` when a block may have been finalized; a hint to look, never a fact. Returns how to stop. */
  onFinalized(listener: () => void): () => void
  /** The same kind of hint, for when the best block may have changed. */
  onNewHead?(listener: () => void): () => void
}

/** The same connection, with every call in the background. */
export function inBackground(rpc: Rpc): Rpc {
  return { ...rpc, call: (method, params) => rpc.call(method, params, { background: true }) }
}

/** The node's own "no". */
export class RpcRefusal extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(typeof data === 'string' ? `${message}: ${data}` : message)
  }
}

/** Whether the node no longer has the state of the block that was asked about. */
export function isPruned(error: unknown): boolean {
  return error instanceof RpcRefusal && /state already discarded/i.test(error.message)
}
