// Release 0.1.0 may index the same chain, and must pass over the record beside an invoice's transfer.
const { BUYER_REASONS, formatInvoiceRecord, SHOP_REASONS } = require('../../lib/remark/invoice-record')
const { formatRecord } = require('../../lib/remark/record')

/** The pattern of that release's `parseRecord`, at commit c81e104. Never edit it to make a test pass. */
const RELEASED_RECORD = new RegExp(
  '^squid/1 (?<paymentId>[0-9a-f-]+) (?<outcome>delivered|rejected|refunded)' +
    '(?: price=(?<price>\\d+))?' +
    '(?: (?<basis>mapped|head)=(?<validHeight>\\d+),(?<validTime>\\d+))?' +
    '(?: error=(?<status>\\w+)(?:,(?<detail>[\\w.]+))?)?' +
    '(?: host=(?<height>\\d+),(?<time>\\d+),(?<hash>0x[0-9a-f]{64}))?' +
    '(?: \\w+=[^\\s:]*)*$',
)
/** It splits a purchase or a receipt here. */
const RELEASED_SEPARATOR = '::'

test("release 0.1.0 reads a payment's record, and takes no invoice's for a record or a receipt", () => {
  expect(formatRecord({ paymentId: '0000000012-ab12c-000004', outcome: 'refunded' })).toMatch(RELEASED_RECORD)
  for (const reason of [...SHOP_REASONS, ...BUYER_REASONS, 'refund']) {
    for (const [assetId, ref] of [[], [1984, '00112233445566ff']]) {
      const said = {
        address: `0x${'ad'.repeat(32)}`,
        reason,
        amount: { planck: 5n, assetId },
        to: `0x${'b0'.repeat(32)}`,
        ref,
      }
      expect(formatInvoiceRecord(said)).not.toMatch(RELEASED_RECORD)
      expect(formatInvoiceRecord(said)).not.toContain(RELEASED_SEPARATOR)
    }
  }
})
