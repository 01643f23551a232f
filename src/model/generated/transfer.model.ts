import {Entity as Entity_, Column as Column_, PrimaryColumn as PrimaryColumn_, StringColumn as StringColumn_, Index as Index_, IntColumn as IntColumn_, BigIntColumn as BigIntColumn_, ManyToOne as ManyToOne_} from "@subsquid/typeorm-store"
import {Account} from "./account.model"

/**
 * A payment to the treasury, a refund or a payout.
 */
@Entity_()
export class Transfer {
    constructor(props?: Partial<Transfer>) {
        Object.assign(this, props)
    }

    /**
     * The event's id: block height, start of the block hash, event index. The same after a re-index.
     */
    @PrimaryColumn_()
    id!: string

    @StringColumn_({nullable: false})
    blockHash!: string

    /**
     * Null for a deposit, and for a transfer that no extrinsic made.
     */
    @Index_()
    @StringColumn_({nullable: true})
    extrinsicHash!: string | undefined | null

    @IntColumn_({nullable: false})
    eventIndex!: number

    @BigIntColumn_({nullable: false})
    amount!: bigint

    @StringColumn_({nullable: false})
    token!: string

    /**
     * The token's id in the Assets pallet; null for the chain's own token.
     */
    @IntColumn_({nullable: true})
    assetId!: number | undefined | null

    /**
     * For a deposit, which has no sender, the account whose bytes are all zero.
     */
    @Index_()
    @ManyToOne_(() => Account, {nullable: true})
    from!: Account

    @Index_()
    @ManyToOne_(() => Account, {nullable: true})
    to!: Account
}
