/** All of a stream's bytes. Beyond `limit`, ends the stream and rejects with the code that zlib has for the same. */
export async function readAtMost(stream: AsyncIterable<Uint8Array>, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    if (size > limit) throw Object.assign(new RangeError(`Over ${limit} bytes`), { code: 'ERR_BUFFER_TOO_LARGE' })
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
