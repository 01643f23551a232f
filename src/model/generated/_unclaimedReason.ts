export enum UnclaimedReason {
    NoRemark = "NoRemark",
    InvalidRemark = "InvalidRemark",
    DuplicateOpId = "DuplicateOpId",
    NoSender = "NoSender",
    Locked = "Locked",
    AssetsNotOpen = "AssetsNotOpen",
}
