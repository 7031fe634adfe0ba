
as(bnear