export enum HoldReason {
    HostStalled = "HostStalled",
    HistoryUnavailable = "HistoryUnavailable",
    DeliveryUnproven = "DeliveryUnproven",
    InsufficientFunds = "InsufficientFunds",
    RefundTooSmall = "RefundTooSmall",
    RefundTooLarge = "RefundTooLarge",
    RefundFailed = "RefundFailed",
    NotPermitted = "NotPermitted",
    AssetFrozen = "AssetFrozen",
    ReceiverNotReady = "ReceiverNotReady",
}
