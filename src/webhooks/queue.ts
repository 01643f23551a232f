// What the sender needs of a queue. The queue decides what is sent, in which order, and what is given up.
import type { Answer, Post } from './post'

export interface Attempted {
  /** With the one that is being made. */
  attempts: number
}

export interface Claim<Event> {
  now: number
  /** For how long to keep the events from other senders, if the queue has leases. */
  leaseMs: number
  /** The most that one receiver may have in flight, with those that it has now. */
  atOnce: number
  inFlight: Event[]
}

/** How an attempt ended. */
export interface Result {
  at: number
  answer: Answer
  /** Undefined when the event was taken. */
  error?: string
  /** When the pause after a failure is over. */
  retryAt: number
}

export interface Queue<Event extends Attempted> {
  /** What an error calls the receiver's URL. */
  urlName: string
  /** The events that are due, and not in flight. */
  claim(claim: Claim<Event>): Promise<Event[]>
  request(event: Event, now: number): Pick<Post, 'url' | 'headers' | 'body'>
  /** Stores the result, and says whether the queue has moved on. It is called again if it rejects. */
  record(event: Event, result: Result): Promise<boolean>
  /** Ends the lease of an attempt that was cut short. */
  release?(event: Event): Promise<void>
  /** Is told when any of these has failed. The sender goes on. */
  failed(error: unknown): void
}
