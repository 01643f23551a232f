import {Entity as Entity_, Column as Column_, PrimaryColumn as PrimaryColumn_, Index as Index_, ManyToOne as ManyToOne_, IntColumn as IntColumn_, DateTimeColumn as DateTimeColumn_, StringColumn as StringColumn_, BigIntColumn as BigIntColumn_, BooleanColumn as BooleanColumn_} from "@subsquid/typeorm-store"
import {Transfer} from "./transfer.model"
import {PaymentState} from "./_paymentState"
import {HoldReason} from "./_holdReason"
import {RefundRequest} from "./_refundRequest"
import {SellerRecord} from "./sellerRecord.model"

/**
 * The ledger: one row for each time that money reached the treasury, saying how far it has come.
 */
@Index_(["state", "blockHeight"], {unique: false})
@Entity_()
export class Payment {
    constructor(props?: Partial<Payment>) {
        Object.assign(this, props)
    }

    /**
     * The transfer's id. Ids sort in chain order.
     */
    @PrimaryColumn_()
    id!: string

    @Index_()
    @ManyToOne_(() => Transfer, {nullable: true})
    transfer!: Transfer

    @IntColumn_({nullable: false})
    blockHeight!: number

    @Index_()
    @DateTimeColumn_({nullable: false})
    paidAt!: Date

    /**
     * What was ordered, such as `domain`. Null, as is `opId`, for a payment that started no order under today's settings.
     */
    @StringColumn_({nullable: true})
    product!: string | undefined | null

    @Index_({unique: true})
    @StringColumn_({nullable: true})
    opId!: string | undefined | null

    /**
     * The purchase remark, without the white space around it.
     */
    @StringColumn_({nullable: true})
    remark!: string | undefined | null

    @Column_("varchar", {length: 9, nullable: false})
    state!: PaymentState

    @Column_("varchar", {length: 18, nullable: true})
    holdReason!: HoldReason | undefined | null

    @Column_("varchar", {length: 8, nullable: true})
    refundRequest!: RefundRequest | undefined | null

    /**
     * When this deployment saw the payment become final. Null if it had been settled by then.
     */
    @DateTimeColumn_({nullable: true})
    finalizedAt!: Date | undefined | null

    @BigIntColumn_({nullable: true})
    price!: bigint | undefined | null

    @IntColumn_({nullable: true})
    validatedAtBlock!: number | undefined | null

    @DateTimeColumn_({nullable: true})
    validatedAtTime!: Date | undefined | null

    @BooleanColumn_({nullable: true})
    validatedAtHead!: boolean | undefined | null

    @StringColumn_({nullable: true})
    errorStatus!: string | undefined | null

    /**
     * The host chain's own error, when it refused the delivery.
     */
    @StringColumn_({nullable: true})
    errorDetail!: string | undefined | null

    /**
     * The host block of the delivery or the rejection.
     */
    @IntColumn_({nullable: true})
    decidedAtBlock!: number | undefined | null

    @StringColumn_({nullable: true})
    decidedAtHash!: string | undefined | null

    @DateTimeColumn_({nullable: true})
    decidedAtTime!: Date | undefined | null

    /**
     * The seller chain's error, when it refused the refund.
     */
    @StringColumn_({nullable: true})
    refundError!: string | undefined | null

    /**
     * The receipt or refund that ended it.
     */
    @Index_()
    @ManyToOne_(() => SellerRecord, {nullable: true})
    closedBy!: SellerRecord | undefined | null

    /**
     * Who the operator has named to get the refund in place of the sender, as hex.
     */
    @StringColumn_({nullable: true})
    refundTo!: string | undefined | null

    /**
     * The return of what was paid above the price.
     */
    @Index_()
    @ManyToOne_(() => SellerRecord, {nullable: true})
    excessReturnedBy!: SellerRecord | undefined | null
}
