"""Reading measured SNRs and reception logs, and testing the paper's model against them."""
