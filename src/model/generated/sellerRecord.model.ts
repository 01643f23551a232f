import {Entity as Entity_, Column as Column_, PrimaryColumn as PrimaryColumn_, IntColumn as IntColumn_, StringColumn as StringColumn_, DateTimeColumn as DateTimeColumn_, ManyToOne as ManyToOne_, Index as Index_} from "@subsquid/typeorm-store"
import {Transfer} from "./transfer.model"

/**
 * What one of the seller's keys said or tried on the seller chain: a receipt, a refund or a payout.
 */
@Entity_()
export class SellerRecord {
    constructor(props?: Partial<SellerRecord>) {
        Object.assign(this, props)
    }

    /**
     * Starts with the block height, and sorts in chain order.
     */
    @PrimaryColumn_()
    id!: string

    @IntColumn_({nullable: false})
    blockHeight!: number

    @StringColumn_({nullable: false})
    blockHash!: string

    @DateTimeColumn_({nullable: false})
    time!: Date

    /**
     * The key that signed it, as hex.
     */
    @StringColumn_({nullable: true})
    signer!: string | undefined | null

    /**
     * The record remark. Null beside an earlier seller's receipt, which had none.
     */
    @StringColumn_({nullable: true})
    record!: string | undefined | null

    /**
     * The receipt remark. Null for the refund of an unclaimed payment.
     */
    @StringColumn_({nullable: true})
    receipt!: string | undefined | null

    @StringColumn_({nullable: true})
    receiptCallId!: string | undefined | null

    @Index_()
    @ManyToOne_(() => Transfer, {nullable: true})
    refundTx!: Transfer | undefined | null

    /**
     * The earnings that it forwarded to PAYOUT_ADDRESS.
     */
    @Index_()
    @ManyToOne_(() => Transfer, {nullable: true})
    payoutTx!: Transfer | undefined | null

    /**
     * The dispatch error, such as `Token.BelowMinimum`, when the item failed and so had no effect.
     */
    @StringColumn_({nullable: true})
    failure!: string | undefined | null
}
