export interface Row {
  id: string
}

/** What the indexer knows of a product: enough to turn a purchase remark into an order. */
export interface Orderable {
  /** `Payment.product`. */
  id: string
  /** The remark's action. */
  action: string
  /** The order's entity, which implements the `Order` interface of schema.graphql. */
  entity: new () => Row
  /** The item's name in a remark's `content`. */
  itemField: string
  /** The order's own fields for an item, and the rows they refer to, which are inserted unless they exist. Pure. */
  describe(item: string): { fields: object; related: Row[] }
}
