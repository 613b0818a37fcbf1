testthat::test_check("pendolo")
