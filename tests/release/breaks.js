// What today's code has changed on purpose, though a release offered it. `facts` matches those lines of the contracts,
// and `step` is a phrase from what CHANGELOG.md tells its users to do, under "Upgrading".
module.exports = []
